"""The protocol: which request goes to which function, and when messages are sent."""

import asyncio
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from lsprotocol import types as lsp
from pygls.lsp.server import LanguageServer
from pygls.uris import to_fs_path

from transpile import api
from transpile.core.diagnostics import CompileError
from transpile.core.version import __version__
from transpile.lsp import checking, completion
from transpile.lsp.document import Document

_PAUSE_IN_TYPING = 0.15


class Server(LanguageServer):
    def __init__(self) -> None:
        super().__init__("vizc", __version__, lsp.TextDocumentSyncKind.Full)
        self.was_shut_down = False
        self.checked: dict[str, list[checking.Finding]] = {}
        self._checks: dict[str, asyncio.Task[None]] = {}
        self._checker = ThreadPoolExecutor(1)  # A slow check must not hold up completion.

    def document(self, uri: str) -> Document:
        """Paths in a text that has no file yet start from the workspace."""
        path = Path(to_fs_path(uri) or Path(self.workspace.root_path or "", "untitled.viz"))
        text = self.workspace.get_text_document(uri).source
        return Document(text, path.absolute(), self.workspace.position_codec.client_num_units)

    def check_soon(self, uri: str) -> None:
        self.forget(uri)
        self._checks[uri] = asyncio.create_task(self._check(uri))

    def forget(self, uri: str) -> None:
        self.checked.pop(uri, None)
        if earlier := self._checks.pop(uri, None):
            earlier.cancel()

    async def _check(self, uri: str) -> None:
        await asyncio.sleep(_PAUSE_IN_TYPING)
        document = self.document(uri)
        try:
            found = await asyncio.wrap_future(self._checker.submit(checking.check, document))
        except Exception as failure:  # Silence would look like a sound spec.
            message = f"internal error: {type(failure).__name__}: {failure}; this is a bug in vizc"
            found = [checking.Finding(lsp.Diagnostic(document.range(0, 0), message, source="vizc"))]
        self.checked[uri] = found
        version = self.workspace.get_text_document(uri).version
        shown = [finding.diagnostic for finding in found]
        self.text_document_publish_diagnostics(lsp.PublishDiagnosticsParams(uri, shown, version))


def _changed(
    ls: Server, params: lsp.DidOpenTextDocumentParams | lsp.DidChangeTextDocumentParams
) -> None:
    ls.check_soon(params.text_document.uri)


def _saved(ls: Server, params: lsp.DidSaveTextDocumentParams) -> None:
    """Any open spec may import the file."""
    for document in ls.workspace.text_documents.values():
        ls.check_soon(document.uri)


def _closed(ls: Server, params: lsp.DidCloseTextDocumentParams) -> None:
    ls.forget(params.text_document.uri)
    ls.text_document_publish_diagnostics(lsp.PublishDiagnosticsParams(params.text_document.uri, []))


def _complete(ls: Server, params: lsp.CompletionParams) -> list[lsp.CompletionItem]:
    return completion.complete(ls.document(params.text_document.uri), params.position)


def _hover(ls: Server, params: lsp.HoverParams) -> lsp.Hover | None:
    return completion.hover(ls.document(params.text_document.uri), params.position)


def _fix(ls: Server, params: lsp.CodeActionParams) -> list[lsp.CodeAction]:
    """Only for the text as it was checked: after a change there are none until the next check."""
    uri, lines = params.text_document.uri, params.range
    return [
        lsp.CodeAction(
            f"Change to {fix.new_text.strip()}",
            lsp.CodeActionKind.QuickFix,
            [finding.diagnostic],
            is_preferred=len(finding.fixes) == 1,
            edit=lsp.WorkspaceEdit({uri: [fix]}),
        )
        for finding in ls.checked.get(uri, ())
        if lines.start.line <= finding.diagnostic.range.start.line <= lines.end.line
        for fix in finding.fixes
    ]


def _format(ls: Server, params: lsp.DocumentFormattingParams) -> list[lsp.TextEdit] | None:
    document = ls.document(params.text_document.uri)
    try:
        text = api.format_text(document.text, str(document.path))
    except CompileError:
        return None
    if "\r\n" in document.written:
        text = text.replace("\n", "\r\n")
    return [] if text == document.written else [document.edit(0, len(document.text), text)]


def _shut_down(ls: Server, params: None) -> None:
    ls.was_shut_down = True


def serve() -> int:
    """The status is 0 only after `shutdown`, as the protocol asks."""
    server = Server()
    triggers = lsp.CompletionOptions(trigger_characters=["`", '"', "(", "."])
    for method, handler, options in (
        (lsp.TEXT_DOCUMENT_DID_OPEN, _changed, None),
        (lsp.TEXT_DOCUMENT_DID_CHANGE, _changed, None),
        (lsp.TEXT_DOCUMENT_DID_SAVE, _saved, None),
        (lsp.TEXT_DOCUMENT_DID_CLOSE, _closed, None),
        (lsp.TEXT_DOCUMENT_COMPLETION, _complete, triggers),
        (lsp.TEXT_DOCUMENT_HOVER, _hover, None),
        (lsp.TEXT_DOCUMENT_CODE_ACTION, _fix, lsp.CodeActionOptions([lsp.CodeActionKind.QuickFix])),
        (lsp.TEXT_DOCUMENT_FORMATTING, _format, None),
        (lsp.SHUTDOWN, _shut_down, None),
    ):
        server.feature(method, options)(handler)
    server.start_io()
    return 0 if server.was_shut_down else 1
