"""The viewer's main loop, and how its parts fill the window."""

from contextlib import ExitStack, closing
from pathlib import Path

import glfw
from slimgui import imgui
from slimgui.imgui import WindowFlags

from cvdgl.color.names import color_name, hex_value
from cvdgl.viewer import readout, shortcuts, sidebar, theme, toolbar, widgets
from cvdgl.viewer.canvas import Canvas
from cvdgl.viewer.dialogs import Dialogs
from cvdgl.viewer.document import Document
from cvdgl.viewer.events import Events
from cvdgl.viewer.help_panel import HelpPanel
from cvdgl.viewer.painter import Painter
from cvdgl.viewer.session import Session
from cvdgl.viewer.settings import Settings
from cvdgl.viewer.stage import Stage
from cvdgl.viewer.window import Window

_WATCH_SECONDS = 0.25  # while idle, the file is looked at this often and nothing is drawn
_TOOLTIP_SECONDS = 0.8  # a resting cursor needs a few late frames for its tooltip to appear


def run_viewer(source: Path, settings: Settings) -> None:
    """Returns when the window is closed. Call it on the main thread."""
    with ExitStack() as cleanup:
        # A bad source is reported before any window opens.
        document = Document(source, glfw.post_empty_event)
        window = cleanup.enter_context(Window())
        cleanup.callback(document.close)
        cleanup.callback(imgui.destroy_context, imgui.create_context())
        theme.install()
        cleanup.callback(theme.uninstall)
        painter, stage = Painter(window.ctx), Stage(window.ctx)
        cleanup.callback(painter.release)
        cleanup.callback(stage.release)
        session = Session(document, settings, stage, glfw.post_empty_event)
        cleanup.enter_context(closing(session))
        App(window, session, painter).run()


class App:
    def __init__(self, window: Window, session: Session, painter: Painter) -> None:
        self.session = session
        self.dialogs = Dialogs(session, shortcuts.help_sections())
        self._window = window
        self._painter = painter
        self._events = Events(window)
        self._canvas = Canvas(session, painter)
        self._samples: list[readout.Sample] = []
        self._title = ""

    def run(self) -> None:
        events, handle = self._events, self._window.handle
        self._window.show()
        # Windows and macOS do not return from waiting while the window is being resized.
        glfw.set_window_refresh_callback(handle, lambda _: self._draw())
        while not glfw.window_should_close(handle):
            is_resting = glfw.get_time() - events.last_input_time < _TOOLTIP_SECONDS
            self._wait_for_events()
            if self.session.poll():
                events.request_frames()
            if events.frames_owed or is_resting:
                self._draw()
        glfw.set_window_refresh_callback(handle, None)

    def copy_colors(self) -> None:
        if self._samples:
            lines = [
                f"{title}\t{hex_value(rgb)}\t{color_name(rgb)}" for title, rgb in self._samples
            ]
            self._events.copy("\n".join(lines))
            self.session.tell("Copied the colours under the cursor")

    def quit(self) -> None:
        glfw.set_window_should_close(self._window.handle, True)

    def _wait_for_events(self) -> None:
        try:
            if self._events.frames_owed:
                glfw.poll_events()
            else:
                glfw.wait_events_timeout(_WATCH_SECONDS)
        except UnicodeDecodeError:  # from pyGLFW's drop callback
            self.session.tell("the dropped file's name is not UTF-8; use Open", is_problem=True)
            self._events.request_frames()

    def _draw(self) -> None:
        if 0 in self._window.pixels:  # minimised
            self._events.frames_owed = 0
            return
        self._take_commands()
        self._events.start_frame()
        self._lay_out()
        self._events.end_frame()
        self._painter.paint(self._window.pixels, theme.BACKDROP)
        glfw.swap_buffers(self._window.handle)
        title = widgets.shown(f"{self.session.document.loaded.path.name} - cvdgl")
        if title != self._title:
            self._title = title
            glfw.set_window_title(self._window.handle, title)

    def _take_commands(self) -> None:
        events = self._events
        if events.dropped:
            self.session.open(events.dropped)
            events.dropped = []
            self.dialogs.current = None
        while events.chords:
            chord = events.chords.popleft()
            if isinstance(self.dialogs.current, HelpPanel) and chord in shortcuts.HELP_CHORDS:
                self.dialogs.current = None
            elif chord in shortcuts.ACTIONS and (not self.dialogs.current or chord == "Ctrl+Q"):
                shortcuts.ACTIONS[chord](self)

    def _lay_out(self) -> None:
        session = self.session
        width, height = imgui.get_io().display_size
        top, bottom = toolbar.HEIGHT + 1, height - readout.HEIGHT
        with widgets.panel("Toolbar", (0, 0), (width, toolbar.HEIGHT)):
            toolbar.draw(session, self.dialogs)
        with widgets.panel(
            "Sidebar", (0, top), (sidebar.WIDTH, bottom - top - 1), WindowFlags.NONE
        ):
            sidebar.draw(session)
        area = (width - sidebar.WIDTH, bottom - top)
        bare = widgets.NO_SCROLLING | WindowFlags.NO_BACKGROUND
        with widgets.panel("Panes", (sidebar.WIDTH, top), area, bare):
            is_peeking = imgui.is_key_down(imgui.Key.KEY_SPACE) and not self.dialogs.current
            hover = self._canvas.draw(self._events.pointer, show_original=is_peeking)
        self._samples = readout.samples_at(session, hover) if hover else []
        with widgets.panel("Readout", (0, bottom), (width, readout.HEIGHT)):
            readout.draw(session, hover, self._samples)
        if notice := session.notice:
            foot = (sidebar.WIDTH + area[0] / 2, bottom - 20)
            widgets.banner(notice.text, foot, area[0] - 80, is_problem=notice.is_problem)
        self.dialogs.draw()
