"""Downloads from the admin."""

from collections.abc import AsyncIterator, Iterator, Sequence

from asgiref.sync import sync_to_async
from django.core.handlers.asgi import ASGIRequest
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, StreamingHttpResponse

from games.admin.shared.base import readable_matches
from games.models import Match
from games.research.archive.formats import FORMATS
from games.studies.analysis.data import study_zip
from games.studies.design.cohort import Cohort

_CHUNK_BYTES = 64 * 1024


def download(
    request: HttpRequest, matches: QuerySet[Match], extension: str, cohorts: Sequence[Cohort] = ()
) -> StreamingHttpResponse:
    allowed = readable_matches(request, "export_match").filter(pk__in=matches.values("pk"))
    if extension not in FORMATS:
        raise Http404
    chosen = FORMATS[extension]
    chunks = study_zip(cohorts, allowed) if extension == "csv" else chosen.write(allowed)
    return streamed(request, chunks, chosen.file_name, chosen.content_type)


def streamed(request: HttpRequest, chunks: Iterator[bytes], file_name: str, content_type: str) -> StreamingHttpResponse:
    return StreamingHttpResponse(
        _as_async(chunks) if isinstance(request, ASGIRequest) else chunks,
        content_type=content_type,
        headers={"Content-Disposition": f'attachment; filename="{file_name}"'},
    )


async def _as_async(chunks: Iterator[bytes]) -> AsyncIterator[bytes]:
    """Under ASGI, Django would gather a synchronous stream in memory before sending any of it."""
    while chunk := await sync_to_async(_gathered)(chunks):
        yield chunk


def _gathered(chunks: Iterator[bytes]) -> bytes:
    """Enough to be worth the way between threads. Empty at the end."""
    gathered = bytearray()
    for chunk in chunks:
        gathered += chunk
        if len(gathered) >= _CHUNK_BYTES:
            break
    return bytes(gathered)
