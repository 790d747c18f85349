"""Downloads from the admin."""

from collections.abc import AsyncIterator, Iterator

from asgiref.sync import sync_to_async
from django.core.handlers.asgi import ASGIRequest
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, StreamingHttpResponse

from games.admin.base import readable_matches
from games.models import Match
from games.research.archive.formats import FORMATS


def download(request: HttpRequest, matches: QuerySet[Match], extension: str) -> StreamingHttpResponse:
    allowed = readable_matches(request, "export_match").filter(pk__in=matches.values("pk"))
    if extension not in FORMATS:
        raise Http404
    chosen = FORMATS[extension]
    chunks = chosen.write(allowed)
    return StreamingHttpResponse(
        _as_async(chunks) if isinstance(request, ASGIRequest) else chunks,
        content_type=chosen.content_type,
        headers={"Content-Disposition": f'attachment; filename="{chosen.file_name}"'},
    )


async def _as_async(chunks: Iterator[bytes]) -> AsyncIterator[bytes]:
    """Under ASGI, Django would gather a synchronous stream in memory before sending any of it."""
    while (chunk := await sync_to_async(lambda: next(chunks, None))()) is not None:
        if chunk:
            yield chunk
