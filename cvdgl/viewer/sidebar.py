"""The controls for whose sight is shown, and for recoloring."""

from slimgui import imgui

from cvdgl.color.maps import is_identity
from cvdgl.enhance.methods import METHODS
from cvdgl.rendition import Rendition
from cvdgl.viewer import theme, widgets
from cvdgl.viewer.session import Session
from cvdgl.vision.deficiency import Deficiency
from cvdgl.vision.models import MODELS, model_for

WIDTH = 284

_DESCRIPTIONS = {
    Deficiency.PROTAN: "Red-green, with reds darkened.",
    Deficiency.DEUTAN: "Red-green. The most common type.",
    Deficiency.TRITAN: "Blue-green and yellow-pink. Rare.",
    Deficiency.ACHROMAT: "No hue, only lightness. Very rare.",
}


def draw(session: Session) -> None:
    widgets.heading("Vision")
    _type_buttons(session)
    imgui.spacing()
    _severity(session)
    imgui.spacing()
    _model_choice(session)
    imgui.spacing()
    imgui.separator()
    imgui.spacing()
    _recoloring(session)


def _type_buttons(session: Session) -> None:
    width = (imgui.get_content_region_avail()[0] - imgui.get_style().item_spacing[0]) / 2
    for index, deficiency in enumerate(Deficiency):
        if index % 2:
            imgui.same_line()
        is_chosen = deficiency is session.settings.observer.deficiency
        tip = f"{_DESCRIPTIONS[deficiency]}  ({index + 1})"
        if widgets.button(deficiency.title(), tip, width=width, light=is_chosen):
            session.change_observer(deficiency=deficiency)
    widgets.note(_DESCRIPTIONS[session.settings.observer.deficiency])


def _slider_heading(label: str, value: str) -> None:
    right_edge = imgui.get_cursor_pos_x() + imgui.get_content_region_avail()[0]
    imgui.text_disabled(label)
    imgui.same_line(right_edge - imgui.calc_text_size(value)[0])
    imgui.text(value)


def _severity(session: Session) -> None:
    observer = session.settings.observer
    shift = observer.shift_nm
    value = f"{observer.severity:.0%}" + ("" if shift is None else f"  ·  {shift:.1f} nm")
    _slider_heading("Severity", value)
    severity_slider(session, imgui.get_content_region_avail()[0])


def severity_slider(session: Session, width: float) -> None:
    severity = widgets.slider("Severity", session.settings.observer.severity, width)
    if severity is not None:
        session.change_observer(severity=round(severity, 2))


def _model_choice(session: Session) -> None:
    observer = session.settings.observer
    models = {"auto": f"Auto: {model_for(observer.deficiency, 'auto').title}"}
    models |= {name: model.title for name, model in MODELS.items()}
    has_models = observer.deficiency is not Deficiency.ACHROMAT
    if not has_models:
        models = {observer.model_name: observer.model.title}
    with widgets.enabled(has_models):
        tip = "The published model of the deficiency  (M)"
        model_name = widgets.dropdown("Model", observer.model_name, models, tip)
    with widgets.enabled(observer.shift_nm is not None):
        displays = {display: display.name for display in session.settings.displays}
        tip = "The display spectra that Machado 2009 assumes  (D)"
        display = widgets.dropdown("Display", observer.display, displays, tip)
    if (model_name, display) != (observer.model_name, observer.display):
        session.change_observer(model_name=model_name, display=display)


def _recoloring(session: Session) -> None:
    settings = session.settings
    with widgets.enabled(settings.can_recolor), theme.font(strong=True):
        settings.recolor = widgets.checkbox("Recolor", settings.recolor, "On or off  (R)")
    widgets.note(_recoloring_note(session))
    with widgets.enabled(settings.recolor and settings.can_recolor):
        width = (imgui.get_content_region_avail()[0] - imgui.get_style().item_spacing[0]) / 2
        for index, (name, method) in enumerate(METHODS.items()):
            if index % 2:
                imgui.same_line()
            is_chosen = name == settings.method_name
            if widgets.button(method.title, method.summary, width=width, light=is_chosen):
                settings.method_name = name
        _slider_heading("Strength", f"{settings.strength:.0%}")
        strength = widgets.slider(
            "Strength", settings.strength, imgui.get_content_region_avail()[0]
        )
        if strength is not None:
            settings.strength = round(strength, 2)
        tip = "Give more contrast than was lost  (E)"
        settings.exaggerate = widgets.checkbox("Exaggerate", settings.exaggerate, tip)
        tip = "Simulate their sight before and after recoloring  (A)"
        settings.as_seen = widgets.checkbox("See it as they would", settings.as_seen, tip)


def _recoloring_note(session: Session) -> str:
    """Two lines in every case, so that the controls below stay put."""
    if not session.settings.can_recolor:
        return "Not for achromats, who have no hue to move contrast into."
    method = session.settings.result().method
    if method and method.strength and is_identity(*session.stage.colormaps(Rendition(method))):
        return "Left as it is: this type loses too little contrast in this picture to need help."
    return "Moves lost contrast into colours that this type can tell apart."
