"""Freeing a Mesa model that has finished."""

from mesa.agent import Agent
from mesa.model import Model


def release(model: Model) -> None:
    """Let a model be freed. Mesa 3.3 keeps every model's counter of agents, and so the model, for good."""
    getattr(Agent, "_ids", {}).pop(model, None)
