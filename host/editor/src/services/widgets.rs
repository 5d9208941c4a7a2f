//! Widgets, forwarded to egui.

use egui::color_picker::{Alpha, color_edit_button_hsva};
use egui::ecolor::Hsva;
use egui::text::{CCursor, CCursorRange};
use egui::{Button, ComboBox, DragValue, Key, Label, RichText, TextEdit, Ui, UiBuilder, vec2};
use mote_plugin_api::Value;
use mote_plugin_api::abi::ChoiceInfo;
use mote_plugin_api::abi::editor::{Color, Control, NumberFormat, Response, Tone, Widget};

pub fn show(ui: &mut Ui, Widget { control, name, tooltip, width }: Widget) -> Response {
    let (name, width, mut answer) =
        (name.as_str(), if width.is_finite() { width.clamp(0.0, 1e4) } else { 0.0 }, Response::default());
    let button = || Button::new(name).min_size(vec2(width, 0.0));
    let response = match control {
        Control::Label(tone) => ui.add(Label::new(toned(ui, name, tone)).wrap_mode(wrapping(ui))),
        Control::Button(is_enabled) => ui.add_enabled(is_enabled, button()),
        Control::MenuItem(is_enabled) => ui.add_enabled(is_enabled, button().frame_when_inactive(false)),
        Control::Toggle(is_on) => ui.add(Button::selectable(is_on, name).min_size(vec2(width, 0.0))),
        Control::Checkbox(mut is_ticked) => {
            let shown = ui.horizontal(|ui| {
                ui.set_min_width(width);
                ui.checkbox(&mut is_ticked, "")
            });
            shown.inner.accessible_name(name)
        }
        Control::Separator => ui.separator(),
        // Editing widgets keep their state by their names, whatever comes and goes before them.
        ref editor => {
            let builder = UiBuilder::new().scope_id(ui.scope_id().with(name));
            ui.scope_builder(builder, |ui| edit(ui, editor, name, width, &mut answer))
                .inner
                .accessible_name(name)
        }
    };
    answer.is_pressed |= response.clicked() && !matches!(control, Control::Text(..) | Control::Search(_));
    if answer.is_pressed && matches!(control, Control::MenuItem(_)) {
        ui.close();
    }
    if !tooltip.is_empty() {
        response.on_hover_text(tooltip.as_str());
    }
    answer
}

fn wrapping(ui: &Ui) -> egui::TextWrapMode {
    if ui.layout().is_horizontal() { egui::TextWrapMode::Extend } else { egui::TextWrapMode::Wrap }
}

pub fn toned(ui: &Ui, text: &str, tone: Tone) -> RichText {
    match (RichText::new(text), tone) {
        (text, Tone::Plain) => text,
        (text, Tone::Weak) => text.weak(),
        (text, Tone::Strong) => text.strong(),
        (text, Tone::Warning) => text.color(ui.visuals().warn_fg_color),
        (text, Tone::Error) => text.color(ui.visuals().error_fg_color),
    }
}

fn edit(ui: &mut Ui, control: &Control, name: &str, width: f32, answer: &mut Response) -> egui::Response {
    match control {
        Control::Number(value, format) => number(ui, *value, format, width, answer),
        Control::Text(value, takes_keyboard) => text(ui, (value, name), *takes_keyboard, width, answer),
        Control::Choice(value, choices) => choice(ui, value, choices, width, answer),
        &Control::Color(color, has_alpha) => pick_color(ui, color, has_alpha, width, answer),
        Control::Search(value) => {
            let mut text = value.to_string();
            let response =
                ui.add(TextEdit::singleline(&mut text).hint_text(name).desired_width(width.max(40.0)));
            answer.is_pressed = response.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
            answer.value = response.changed().then_some(text.as_str()).into();
            if !ui.is_sizing_pass() && ui.memory(|memory| memory.focused().is_none()) {
                response.request_focus();
            }
            response
        }
        _ => ui.response(),
    }
}

fn number(
    ui: &mut Ui,
    old: f64,
    NumberFormat { min, max, is_int, unit }: &NumberFormat,
    width: f32,
    answer: &mut Response,
) -> egui::Response {
    // The speed follows the size of the value, but stays the same throughout a drag.
    let natural = if max - min <= 2.0 {
        0.005
    } else if unit.contains('°') {
        0.5
    } else {
        (0.01 * old.abs()).max(if *is_int { 0.1 } else { 0.01 })
    };
    let (id, is_down) = (ui.scope_id().with("speed"), ui.input(|input| input.pointer.primary_down()));
    let speed = ui.data_mut(|data| {
        let speed = data.get_temp(id).filter(|_| is_down).unwrap_or(natural);
        data.insert_temp(id, speed);
        speed
    });
    let mut value = old;
    let field = DragValue::new(&mut value)
        .speed(speed)
        .range(min.min(*max)..=*max)
        .clamp_existing_to_range(false)
        .update_while_editing(false);
    let shown = |value: f64| {
        if *is_int { value.round() } else { Value::from(value as f32).number().unwrap_or(value) }
    };
    let field = field.custom_formatter(|value, _| shown(value).to_string());
    let field = if unit.is_empty() {
        field
    } else {
        field.suffix(format!("{}{}", if unit.starts_with('°') { "" } else { " " }, unit.replace("1/", "/")))
    };
    let response = ui.add(field.min_size(vec2(width, 0.0)).max_decimals(if *is_int { 0 } else { 6 }));
    let value = if *is_int { value.round() } else { value };
    // Leaving a field untouched must not round the file's number to what it shows.
    answer.value = (shown(value) != shown(old) && value.is_finite()).then_some(value).into();
    response
}

fn text(
    ui: &mut Ui,
    (old, name): (&str, &str),
    takes_keyboard: bool,
    width: f32,
    answer: &mut Response,
) -> egui::Response {
    let id = ui.scope_id().with("text");
    let mut draft = ui.data_mut(|data| data.remove_temp::<String>(id)).unwrap_or_else(|| old.to_owned());
    let mut output = TextEdit::singleline(&mut draft)
        .id(id)
        .hint_text(name)
        .desired_width((width - 8.0).max(40.0))
        .show(ui);
    let response = output.response.response;
    if takes_keyboard {
        output
            .state
            .cursor
            .set_char_range(Some(CCursorRange::two(CCursor::new(0), CCursor::new(draft.chars().count()))));
        output.state.store(ui.ctx(), id);
        response.request_focus();
    } else if response.lost_focus() {
        let [is_entered, is_cancelled] =
            [Key::Enter, Key::Escape].map(|key| ui.input(|input| input.key_pressed(key)));
        *answer = Response {
            value: (draft != old && !is_cancelled).then_some(draft.as_str()).into(),
            is_pressed: is_entered,
            is_left: true,
        };
    }
    // A click elsewhere may take the keyboard later in this frame.
    if response.has_focus() {
        ui.data_mut(|data| _ = data.insert_temp(id, draft));
    }
    response
}

fn choice(
    ui: &mut Ui,
    value: &str,
    choices: &[ChoiceInfo],
    width: f32,
    answer: &mut Response,
) -> egui::Response {
    let list =
        ComboBox::from_id_salt("choice").selected_text(value).width(width.max(60.0)).height(400.0).truncate();
    let shown = list.show_ui(ui, |ui| {
        for ChoiceInfo { name, description } in choices {
            let item = ui.selectable_label(name.eq_ignore_ascii_case(value), name.as_str());
            if item.clicked() {
                answer.value = name.as_str().into();
            }
            if !description.is_empty() {
                item.on_hover_text(description.as_str());
            }
        }
    });
    shown.response
}

fn pick_color(ui: &mut Ui, old: Color, has_alpha: bool, width: f32, answer: &mut Response) -> egui::Response {
    // Eight bits would lose the hue of a dark or grey colour while it is dragged.
    let id = ui.scope_id().with("colour");
    let is_near =
        |exact: &Hsva| exact.to_srgba_unmultiplied().iter().zip(old).all(|(own, old)| own.abs_diff(old) <= 1);
    let before = ui
        .data(|data| data.get_temp(id))
        .filter(is_near)
        .unwrap_or_else(|| Hsva::from_srgba_unmultiplied(old));
    let mut color = before;
    ui.spacing_mut().interact_size.x = width.max(40.0);
    let response =
        color_edit_button_hsva(ui, &mut color, if has_alpha { Alpha::OnlyBlend } else { Alpha::Opaque });
    ui.data_mut(|data| data.insert_temp(id, color));
    let new = color.to_srgba_unmultiplied();
    answer.value = (color != before && new != old).then(|| Value::from_iter(new.map(f64::from))).into();
    response
}
