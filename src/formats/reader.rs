//! Takes typed, range-checked values out of a JSON tree.
//!
//! A reader asks for each key where it is used, so there is no separate schema. A mistake is noted and a
//! harmless value returned; `read` then reports the first mistake with its file, line and key. Keys that
//! nobody asked for are mistakes too.

use super::json::{Node, Value};
use crate::error::{Error, Result, quote, suggest};
use std::cell::RefCell;

static ABSENT: Node = Node { line: 0, value: Value::Null };

struct Mistake {
    line: u32,
    text: String,
    /// A missing key is most often a misspelt one, so this gives way to an unknown key.
    missing: bool,
}

/// Runs `reader` on the top-level object of `file`.
pub fn read<T>(file: &str, root: &Node, reader: impl FnOnce(&Object) -> T) -> Result<T> {
    let mistake = RefCell::new(None);
    let value = Field { node: root, path: String::new(), line: root.line.max(1), mistake: &mistake }.object(reader);
    match mistake.into_inner() {
        Some(Mistake { line, text, .. }) => Err(Error::input(format!("{file}:{line}: {text}"))),
        None => Ok(value),
    }
}

/// One value and where it stands.
pub struct Field<'a> {
    node: &'a Node,
    path: String,
    line: u32,
    mistake: &'a RefCell<Option<Mistake>>,
}

/// An object, and the keys asked of it so far.
pub struct Object<'a> {
    field: &'a Field<'a>,
    known: RefCell<Vec<&'static str>>,
}

impl<'a> Field<'a> {
    fn child(&self, node: &'a Node, step: &str) -> Field<'a> {
        let path = format!("{}{step}", self.path).trim_start_matches('.').to_string();
        Field { node, path, line: if node.line > 0 { node.line } else { self.line }, mistake: self.mistake }
    }

    pub fn refuse(&self, problem: &str) {
        let name = if self.path.is_empty() { "the file" } else { &self.path };
        let missing = std::ptr::eq(self.node, &ABSENT);
        let text = format!("{name}: {}", if missing { "this key is missing" } else { problem });
        self.mistake.borrow_mut().get_or_insert(Mistake { line: self.line, text, missing });
    }

    fn expected(&self, what: &str) {
        let found = match &self.node.value {
            Value::Text(text) => quote(text),
            Value::Number(number) if number.abs() >= 1e16 => format!("{number:e}"),
            Value::List(items) => format!("a list of {}", items.len()),
            Value::Object(_) => "an object".into(),
            _ => self.node.print(0),
        };
        self.refuse(&format!("expected {what}, found {found}"));
    }

    /// The line and key, to begin a message about a mistake that is found later.
    pub fn place(&self) -> String {
        format!("{}: {}", self.line, self.path)
    }

    pub fn is_list(&self) -> bool {
        matches!(self.node.value, Value::List(_))
    }

    fn checked(&self, kind: &str, low: f64, high: f64, fits: fn(f64) -> bool) -> f64 {
        match self.node.value {
            Value::Number(number) if (low..=high).contains(&number) && fits(number) => return number,
            _ => self.expected(&format!("{kind} from {low} to {high}")),
        }
        low
    }

    pub fn number(&self, low: f64, high: f64) -> f64 {
        self.checked("a number", low, high, |_| true)
    }

    pub fn whole(&self, low: u32, high: u32) -> u32 {
        self.checked("a whole number", low.into(), high.into(), |number| number.fract() == 0.0) as u32
    }

    pub fn flag(&self) -> bool {
        if !matches!(self.node.value, Value::Flag(_)) {
            self.expected("true or false");
        }
        self.node.value == Value::Flag(true)
    }

    pub fn text(&self) -> &'a str {
        let Value::Text(text) = &self.node.value else {
            self.expected("text in quotes");
            return "";
        };
        text
    }

    /// The place of this text among `names`, in any case.
    pub fn choice(&self, names: &[&str]) -> usize {
        let text = self.text();
        names.iter().position(|name| name.eq_ignore_ascii_case(text)).unwrap_or_else(|| {
            self.refuse(&format!("unknown name {}; {}", quote(text), suggest(text, names)));
            0
        })
    }

    pub fn list(&self, most: usize) -> Vec<Field<'a>> {
        match &self.node.value {
            Value::List(items) if items.len() <= most => {
                return items.iter().enumerate().map(|(i, node)| self.child(node, &format!("[{i}]"))).collect();
            }
            _ => self.expected(&format!("a list of at most {most}")),
        }
        Vec::new()
    }

    pub fn numbers<const N: usize>(&self, low: f64, high: f64) -> [f64; N] {
        if !matches!(&self.node.value, Value::List(items) if items.len() == N) {
            self.expected(&format!("a list of {N} numbers"));
            return [low; N];
        }
        let items = self.list(N);
        std::array::from_fn(|i| items[i].number(low, high))
    }

    /// `N` numbers, each greater than the last.
    pub fn rising<const N: usize>(&self, low: f64, high: f64) -> [f64; N] {
        let numbers = self.numbers(low, high);
        if !numbers.is_sorted_by(|a, b| a < b) {
            self.refuse("each number must be greater than the one before");
        }
        numbers
    }

    pub fn object<T>(&self, reader: impl FnOnce(&Object) -> T) -> T {
        if !matches!(self.node.value, Value::Object(_)) {
            self.expected("an object in { }");
        }
        let object = Object { field: self, known: RefCell::default() };
        let value = reader(&object);
        object.close();
        value
    }

    pub fn objects<T>(&self, most: usize, mut reader: impl FnMut(&Object) -> T) -> Vec<T> {
        self.list(most).iter().map(|item| item.object(&mut reader)).collect()
    }
}

impl<'a> Object<'a> {
    pub fn get(&self, key: &'static str) -> Field<'a> {
        self.known.borrow_mut().push(key);
        self.field.child(self.field.node.get(key).unwrap_or(&ABSENT), &format!(".{key}"))
    }

    /// A key that may be absent or null.
    pub fn maybe(&self, key: &'static str) -> Option<Field<'a>> {
        Some(self.get(key)).filter(|field| field.node.value != Value::Null)
    }

    /// The key that decides which other keys there are. Without it, none of them can be called unknown.
    pub fn kind(&self, key: &'static str, names: &[&'static str]) -> &'static str {
        let kind = names[self.get(key).choice(names)];
        if let Some(mistake) = self.field.mistake.borrow_mut().as_mut() {
            mistake.missing = false;
        }
        kind
    }

    pub fn number(&self, key: &'static str, low: f64, high: f64) -> f64 {
        self.get(key).number(low, high)
    }

    pub fn number_or(&self, key: &'static str, low: f64, high: f64, default: f64) -> f64 {
        self.maybe(key).map_or(default, |field| field.number(low, high))
    }

    /// A noise frequency, in cells a metre.
    pub fn scale(&self, key: &'static str) -> f64 {
        self.number(key, 0.0, 10.0)
    }

    fn close(self) {
        let known = self.known.into_inner();
        if let Some((key, node)) = self.field.node.entries().iter().find(|(key, _)| !known.contains(&key.as_str())) {
            self.field.mistake.borrow_mut().take_if(|mistake| mistake.missing);
            let place = Field { line: self.field.child(node, "").line, ..self.field.child(self.field.node, "") };
            place.refuse(&format!("unknown key {}; {}", quote(key), suggest(key, &known)));
        }
    }
}
