"""The `hurdle` command. Heavy modules are imported only once a command needs them."""

import gc
import io
import json
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from simulator.deferred_imports import defer_unused_imports, import_in_full
from simulator.errors import InputError
from simulator.inputs.examples import copy_example, examples
from simulator.version import VERSION

if TYPE_CHECKING:
    from simulator.inputs.validation import CheckedStudy

FAILED, BAD_INPUT, INTERRUPTED = 1, 2, 130

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)

StudyArgument = Annotated[str, typer.Argument(metavar="STUDY", help="A study file, or the name of an example.")]
SetOption = Annotated[
    list[str] | None, typer.Option("--set", metavar="PATH=VALUE", help="Change a setting, as in project.wacc=5%.")
]
PluginOption = Annotated[
    list[Path] | None, typer.Option("--plugin", metavar="FILE", help="Python that registers strategies or rules.")
]


def _show_version(asked: bool) -> None:
    if asked:
        typer.echo(f"hurdle {VERSION}")
        raise typer.Exit


@app.callback()
def _hurdle(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """Simulate what electricity investors bid, build or close. Start with: hurdle examples"""


@app.command()
def run(
    study: StudyArgument,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="The result folder [default: results/NAME].")] = None,
    settings: SetOption = None,
    jobs: Annotated[int | None, typer.Option(metavar="N", help="Cores to use [default: all].")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print summary.json and nothing else.")] = False,
    scheduler: Annotated[str | None, typer.Option(metavar="ADDRESS", help="A Dask scheduler for a sweep.")] = None,
    plugins: PluginOption = None,
) -> None:
    """Run a study, and save its summary, tables and report."""
    # Whatever a plugin or a library prints must not spoil the JSON.
    with _plain_errors(), redirect_stdout(sys.stderr):
        checked = _read(study, settings, plugins)

        # Only now, so that bad input is refused sooner. Mesa, too, loads faster the fewer modules came before it.
        from simulator.api import execute, jobs_to_use, refuse_unused_options
        from simulator.outputs.folder import refuse_foreign_folder, summary_json
        from simulator.outputs.result import headline_of
        from simulator.outputs.terminal import progress_bar, say, show_headline
        from simulator.studies.contract import RunOptions

        refuse_unused_options(checked.study.kind, scheduler=scheduler)
        folder = out or Path("results", checked.document.name)
        refuse_foreign_folder(folder)
        _show_warnings(checked.warnings)
        checkpoint = folder.resolve().with_name(f"{folder.resolve().name}.checkpoint")
        result = execute(checked, RunOptions(jobs_to_use(jobs), progress_bar, scheduler, checkpoint))
        result.save(folder)
    if as_json:
        sys.stdout.write(summary_json(result))
    else:
        show_headline(headline_of(result))
    _show_warnings([warning for warning in result.warnings if warning not in checked.warnings])
    if not as_json:
        say(f"Report: {folder / 'report.html'}")
    if result.failed:
        raise typer.Exit(FAILED)


@app.command()
def check(study: StudyArgument, settings: SetOption = None, plugins: PluginOption = None) -> None:
    """Read and check a study and its files, and run nothing."""
    from simulator.outputs.terminal import say

    with _plain_errors():
        checked = _read(study, settings, plugins)
    _show_warnings(checked.warnings)
    say(f"{study} is a valid {checked.study.kind} study.")


@app.command("examples")
def list_examples() -> None:
    """List the example studies."""
    from simulator.outputs.terminal import say, show_table

    show_table(("Example", "What it shows"), examples().items(), figures=False)
    say("Run one with: hurdle run EXAMPLE    Copy one to edit with: hurdle new EXAMPLE DIR")


@app.command()
def new(
    example: Annotated[str, typer.Argument(metavar="EXAMPLE", help="The name of an example.")],
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder to copy it into.")],
) -> None:
    """Copy an example, with its data, to edit."""
    with _plain_errors():
        study = copy_example(example, folder)
    typer.echo(f"Wrote {study}. Edit it, then: hurdle run {study}")


@app.command()
def compare(
    folders: Annotated[list[Path], typer.Argument(metavar="DIR DIR...", help="Two or more result folders.")],
) -> None:
    """Set saved results side by side: the settings and the figures that differ."""
    from simulator.outputs import compare as comparing
    from simulator.outputs.terminal import show_headline

    with _plain_errors():
        sections = comparing.compare(*folders).sections()
    for section in sections:
        show_headline(section)


@app.command()
def schema(kind: Annotated[str | None, typer.Argument(metavar="[KIND]", help="One kind only.")] = None) -> None:
    """Print the JSON Schema of study files, for editors."""
    from simulator.inputs.schema import study_schema

    with _plain_errors():
        typer.echo(json.dumps(study_schema(kind), indent=2))


def _read(study: str, settings: list[str] | None, plugins: list[Path] | None) -> "CheckedStudy":
    from simulator.inputs.document import load_document
    from simulator.inputs.files import Files
    from simulator.inputs.overrides import parse_assignments
    from simulator.inputs.plugins import load_plugin
    from simulator.inputs.validation import validate

    files = Files()
    if plugins:
        import_in_full()
    for plugin in plugins or ():
        load_plugin(plugin, files)
    document = load_document(study, files)
    return validate(document.with_overrides(parse_assignments(settings or ()), "--set"), files)


def _show_warnings(warnings: list[str]) -> None:
    from simulator.outputs.terminal import say

    for warning in warnings:
        say(f"Warning: {warning}", "yellow", error=True)


@contextmanager
def _plain_errors() -> Iterator[None]:
    """End with a message and an exit status where the cause is not a defect of ours."""
    try:
        yield
    except (InputError, KeyboardInterrupt, OSError, MemoryError) as error:
        from simulator.outputs.terminal import say

        if isinstance(error, InputError):
            status, lines = BAD_INPUT, [f"Error: {line}" for line in str(error).splitlines()]
        elif isinstance(error, KeyboardInterrupt):
            status, lines = INTERRUPTED, ["Stopped. Any earlier result is untouched."]
        else:
            reason = "there is not enough memory for this study" if isinstance(error, MemoryError) else error
            status, lines = FAILED, [f"Error: {reason}. Any earlier result is untouched."]
        say("\n".join([*lines, *getattr(error, "__notes__", ())]), "red", error=True)
        raise typer.Exit(status) from None


def main() -> None:
    """The entry point of the command."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=stream.encoding if stream.isatty() else "utf-8", errors="replace")
    # The libraries make some 400,000 lasting objects. Searching them for garbage is a good part of a short run.
    gc.set_threshold(600_000)
    # No matrix of ours is large, and OpenBLAS's idle threads spin on the cores that --jobs hands out.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    defer_unused_imports()
    try:
        app(prog_name="hurdle")
    finally:
        gc.freeze()
