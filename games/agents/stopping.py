import asyncio

_CLEAN_UP_SECONDS = 3


async def stop_other_tasks() -> None:
    """Cancel until they are gone. One cancellation can be swallowed, as when Redis's client is just connecting."""
    while others := asyncio.all_tasks() - {asyncio.current_task()}:
        for task in others:
            task.cancel()
        await asyncio.wait(others, timeout=_CLEAN_UP_SECONDS)
