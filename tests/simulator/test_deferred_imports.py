"""Each case needs an interpreter that has not imported Mesa or SciPy yet."""

import subprocess
import sys

import pytest

DEFER = "import sys; from simulator import deferred_imports; deferred_imports.defer_unused_imports()\n"
AS_A_STUDY_DOES = "from mesa.model import Model; import scipy.linalg.cython_blas\n"


@pytest.fixture
def python(root):
    def printed(script, *arguments, line=-1):
        done = subprocess.run([sys.executable, "-c", script, *arguments], cwd=root, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout.splitlines()[line]

    return printed


def test_a_viability_command_loads_none_of_what_it_does_not_use(python, tmp_path):
    script = """import sys
from simulator.cli import main
try:
    main()
finally:
    print(sorted({"networkx", "scipy.spatial", "scipy.linalg.blas", "plotly.basedatatypes"} & set(sys.modules)))"""
    assert python(script, "run", "rts_viability", "--set", "monte_carlo_years=4", "--out", str(tmp_path)) == "[]"


@pytest.mark.parametrize(
    ("use", "expected"),
    [
        ("import mesa; print(mesa.Model is Model, mesa.DataCollector.__name__)", "True DataCollector"),
        ("from mesa import *; print(batch_run.__name__)", "batch_run"),
        ("from mesa.experimental.continuous_space import ContinuousSpace; print('found')", "found"),
        ("import mesa; print(hasattr(mesa, 'misspelt'))", "False"),
        ("print(scipy.linalg.det([[2, 0], [0, 3]]))", "6.0"),
        ("from scipy.linalg.blas import ddot; print(ddot([1, 2], [3, 4]))", "11.0"),
        ("from scipy.optimize import nnls; print(nnls([[2]], [6])[0])", "[3.]"),
        ("import numba, numpy as np; print(numba.njit(lambda x: x @ x)(np.ones(3)))", "3.0"),
    ],
)  # fmt: skip
def test_the_rest_of_a_package_is_there_when_it_is_asked_for(python, use, expected):
    assert python(DEFER + AS_A_STUDY_DOES + use) == expected


def test_a_version_that_lacks_a_part_is_imported_whole(python):
    script = "deferred_imports._NEEDED_AT_ONCE['mesa'] = ('agent', 'gone'); import mesa; print('Model' in vars(mesa))"
    assert python(DEFER + script) == "True"


def test_a_program_that_imports_hurdle_keeps_its_import_system(python):
    script = "import sys, simulator; simulator.check('rts_viability'); print('Model' in vars(sys.modules['mesa']))"
    assert python(script) == "True"


@pytest.mark.parametrize("loaded_before", ["", AS_A_STUDY_DOES])
def test_a_plugin_gets_whole_packages_that_any_thread_can_use(python, tmp_path, loaded_before):
    plugin = tmp_path / "plugin.py"
    plugin.write_text("import mesa, scipy.linalg; print('solve' in dir(scipy.linalg), 'Model' in dir(mesa))")
    script = "from simulator.cli import app; app(standalone_mode=False)"
    assert (
        python(DEFER + loaded_before + script, "check", "germany_pv_bid", "--plugin", str(plugin), line=0)
        == "True True"
    )
