"""A model bargains against Parley's expert, as a task for Inspect. docs/training.md says how to run it."""

from inspect_ai import Task, task
from inspect_ai.dataset import Sample
from inspect_ai.model import ChatMessageUser
from inspect_ai.scorer import Score, Scorer, Target, mean, scorer, stderr
from inspect_ai.solver import Generate, Solver, TaskState, solver

from games.env import one_seat


@solver
def play(variant: str) -> Solver:
    async def solve(state: TaskState, generate: Generate) -> TaskState:
        env, is_over = one_seat(variant, rivals="expert", reward="score"), False
        text, _ = env.reset(seed=state.metadata["seed"])
        while not is_over:
            # Each text holds the whole match so far.
            state.messages = [ChatMessageUser(content=text)]
            state = await generate(state)
            text, reward, is_over, _, _ = env.step(state.output.completion)
        state.store.set("reward", reward)
        return state

    return solve


@scorer(metrics=[mean(), stderr()])
def gain() -> Scorer:
    async def score(state: TaskState, target: Target) -> Score:
        return Score(value=state.store.get("reward"))

    return score


@task
def bargain(variant: str = "Negotiation-v0-short", deals: int = 20) -> Task:
    samples = [Sample(input=f"Deal {seed}", metadata={"seed": seed}) for seed in range(deals)]
    return Task(dataset=samples, solver=play(variant), scorer=gain())
