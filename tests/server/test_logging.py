import asyncio
import gc

from django.core.exceptions import RequestAborted

from tests.support.running import run


def test_a_client_that_hangs_up_is_no_fault_but_other_lost_errors_are(db, caplog):
    async def fail(error):
        raise error

    async def abandon_tasks():
        await asyncio.wait([asyncio.create_task(fail(kind)) for kind in (RequestAborted, ZeroDivisionError)])

    run(abandon_tasks())
    gc.collect()
    logged = {record.exc_info[0] for record in caplog.records if record.name == "asyncio" and record.exc_info}
    assert (ZeroDivisionError in logged, RequestAborted in logged) == (True, False)
