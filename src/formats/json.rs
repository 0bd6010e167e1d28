//! A recursive descent parser for JSON as people write it, into a tree that remembers line numbers.
//!
//! It takes any encoding that `decode` does, any line ending, comments and trailing commas. It refuses repeated keys
//! and anything past the limits below, and always moves forward, so it cannot hang.

use super::source::decode;
use crate::error::{Error, Result, quote};

pub const MAX_BYTES: usize = 1 << 22;
const MAX_DEPTH: usize = 16;
const MAX_KEYS: usize = 256;

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Null,
    Flag(bool),
    Number(f64),
    Text(String),
    List(Vec<Node>),
    Object(Vec<(String, Node)>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Node {
    /// Where the value's key stands, or 0 if the value came from another file.
    pub line: u32,
    pub value: Value,
}

impl Node {
    /// Those of an object. Any other value has none.
    pub fn entries(&self) -> &[(String, Node)] {
        if let Value::Object(entries) = &self.value { entries } else { &[] }
    }

    pub fn get(&self, key: &str) -> Option<&Node> {
        self.entries().iter().find(|(name, _)| name == key).map(|(_, node)| node)
    }

    /// A tree for each innermost value, which holds only that and the keys that lead to it.
    pub fn leaves(&self) -> Vec<Node> {
        let mut leaves = Vec::from_iter(self.entries().is_empty().then(|| self.clone()));
        for (key, node) in self.entries() {
            let under_key = |leaf| Node { line: self.line, value: Value::Object(vec![(key.clone(), leaf)]) };
            leaves.extend(node.leaves().into_iter().map(under_key));
        }
        leaves
    }

    /// Lays `changes` over this tree. Objects merge key by key unless their `kind` differs; all else is replaced.
    pub fn merge(&mut self, changes: Node) {
        let same_kind = match (self.get("kind"), changes.get("kind")) {
            (Some(ours), Some(theirs)) => ours.print(0).eq_ignore_ascii_case(&theirs.print(0)),
            _ => true,
        };
        self.line = changes.line;
        match (&mut self.value, changes.value) {
            (Value::Object(entries), Value::Object(changes)) if same_kind => {
                for (key, change) in changes {
                    match entries.iter_mut().find(|(name, _)| *name == key) {
                        Some((_, node)) => node.merge(change),
                        None => entries.push((key, change)),
                    }
                }
            }
            (ours, theirs) => *ours = theirs,
        }
    }

    pub fn forget_lines(&mut self) {
        self.line = 0;
        match &mut self.value {
            Value::List(items) => items.iter_mut().for_each(Node::forget_lines),
            Value::Object(entries) => entries.iter_mut().for_each(|(_, node)| node.forget_lines()),
            _ => {}
        }
    }

    /// The tree as plain JSON, with the outermost `open` levels one item a line.
    pub fn print(&self, open: usize) -> String {
        match &self.value {
            Value::Null => "null".into(),
            Value::Flag(flag) => flag.to_string(),
            Value::Number(number) => number.to_string(),
            Value::Text(text) => string(text),
            Value::List(items) => {
                let tall = open > 0 && matches!(items.first(), Some(Node { value: Value::Object(_), .. }));
                enclose("[", items.iter().map(|item| item.print(0)), "]", tall)
            }
            Value::Object(entries) => {
                let entry = |(key, node): &(String, Node)| format!("{}: {}", string(key), node.print(open.max(1) - 1));
                enclose("{", entries.iter().map(entry), "}", open > 0)
            }
        }
    }
}

/// Items in brackets, on one line or `tall`.
fn enclose(open: &str, items: impl Iterator<Item = String>, close: &str, tall: bool) -> String {
    let items = items.collect::<Vec<_>>().join(if tall { ",\n" } else { ", " });
    if tall { format!("{open}\n  {}\n{close}", items.replace('\n', "\n  ")) } else { format!("{open}{items}{close}") }
}

/// `text` as a JSON string.
pub fn string(text: &str) -> String {
    nanoserde::SerJson::serialize_json(text)
}

/// Parses a whole file. `file` names it in errors.
pub fn parse(file: &str, bytes: &[u8]) -> Result<Node> {
    parse_up_to(MAX_BYTES, file, bytes)
}

pub fn parse_up_to(limit: usize, file: &str, bytes: &[u8]) -> Result<Node> {
    if bytes.len() > limit {
        return Err(Error::input(format!("{file}: the file is larger than the limit of {limit} bytes")));
    }
    let text = decode(bytes)
        .map_err(|line| Error::input(format!("{file}:{line}: this is broken UTF-16 text; save it as UTF-8")))?;
    let mut parser = Parser { file, rest: &text, line: 1, key: String::new() };
    let node = parser.node(0)?;
    parser.key.clear();
    match parser.peek()? {
        None => Ok(node),
        Some(_) => parser.expected("the end of the file"),
    }
}

struct Parser<'a> {
    file: &'a str,
    rest: &'a str,
    line: u32,
    /// The last key read, for errors.
    key: String,
}

impl Parser<'_> {
    fn fail<T>(&self, problem: &str) -> Result<T> {
        let near = if self.key.is_empty() { String::new() } else { format!(" (at key {})", quote(&self.key)) };
        Err(Error::input(format!("{}:{}: {problem}{near}", self.file, self.line)))
    }

    fn expected<T>(&self, what: &str) -> Result<T> {
        match self.rest.lines().next() {
            Some(found) => self.fail(&format!("expected {what}, found {}", quote(found))),
            None => self.fail(&format!("the file is cut off: expected {what}")),
        }
    }

    fn take(&mut self, bytes: usize) {
        self.line += self.rest[..bytes].matches('\n').count() as u32;
        self.rest = &self.rest[bytes..];
    }

    /// Skips space and comments, and returns the character after them.
    fn peek(&mut self) -> Result<Option<char>> {
        loop {
            self.take(self.rest.len() - self.rest.trim_start().len());
            if self.rest.starts_with("//") {
                self.take(self.rest.find('\n').unwrap_or(self.rest.len()));
            } else if let Some(comment) = self.rest.strip_prefix("/*") {
                let Some(end) = comment.find("*/") else { return self.fail("the file is cut off in a comment") };
                self.take(end + 4);
            } else {
                return Ok(self.rest.chars().next());
            }
        }
    }

    fn eat(&mut self, mark: char) -> Result<bool> {
        let found = self.peek()? == Some(mark);
        if found {
            self.take(1);
        }
        Ok(found)
    }

    /// Reads items up to `close`.
    fn items(&mut self, close: char, mut item: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        while !self.eat(close)? {
            item(self)?;
            if !self.eat(',')? && self.peek()? != Some(close) {
                return self.expected(&format!("',' or '{close}'"));
            }
        }
        Ok(())
    }

    fn node(&mut self, depth: usize) -> Result<Node> {
        if depth > MAX_DEPTH {
            return self.fail(&format!("nested deeper than the limit of {MAX_DEPTH}"));
        }
        let first = self.peek()?;
        let line = self.line;
        let value = if self.eat('{')? {
            let mut entries = Vec::new();
            self.items('}', |parser| parser.entry(&mut entries, depth))?;
            Value::Object(entries)
        } else if self.eat('[')? {
            let mut items = Vec::new();
            self.items(']', |parser| parser.node(depth + 1).map(|node| items.push(node)))?;
            Value::List(items)
        } else if first == Some('"') {
            Value::Text(self.text()?)
        } else {
            self.word()?
        };
        Ok(Node { line, value })
    }

    fn entry(&mut self, entries: &mut Vec<(String, Node)>, depth: usize) -> Result<()> {
        let key = self.text()?;
        let line = self.line;
        self.key.clone_from(&key);
        if let Some((_, first)) = entries.iter().find(|(name, _)| *name == key) {
            return self.fail(&format!("repeated key, first given on line {}", first.line));
        }
        if entries.len() == MAX_KEYS {
            return self.fail(&format!("more keys in one object than the limit of {MAX_KEYS}"));
        }
        if !self.eat(':')? {
            return self.expected("':'");
        }
        entries.push((key, Node { line, ..self.node(depth + 1)? }));
        Ok(())
    }

    fn word(&mut self) -> Result<Value> {
        let end = self.rest.find(|c: char| !c.is_ascii_alphanumeric() && !"+-.".contains(c));
        let word = &self.rest[..end.unwrap_or(self.rest.len())];
        let value = match (word, word.parse::<f64>()) {
            ("null", _) => Value::Null,
            ("true" | "false", _) => Value::Flag(word == "true"),
            (_, Ok(number)) if number.is_finite() => Value::Number(number),
            (_, Ok(_)) => return self.fail(&format!("{} is not a finite number", quote(word))),
            _ => return self.expected("a value"),
        };
        self.take(word.len());
        Ok(value)
    }

    fn text(&mut self) -> Result<String> {
        if !self.eat('"')? {
            return self.expected("a key in double quotes");
        }
        // Escapes are UTF-16 units, so the text is gathered as such.
        let mut units = Vec::new();
        let mut letters = self.rest.chars();
        loop {
            let unit = match letters.next() {
                Some('"') => break,
                Some('\n') => return self.fail("the line ends inside quotes"),
                None => return self.fail("the file is cut off inside quotes"),
                Some('\\') => match letters.next() {
                    Some('u') => u16::from_str_radix(&letters.by_ref().take(4).collect::<String>(), 16).ok(),
                    letter => letter.and_then(|c| "\"\\/bfnrt".find(c)).map(|i| b"\"\\/\x08\x0C\n\r\t"[i].into()),
                },
                Some(letter) => {
                    units.extend_from_slice(letter.encode_utf16(&mut [0; 2]));
                    continue;
                }
            };
            let Some(unit) = unit else { return self.fail("unknown escape in quotes; write a backslash as \\\\") };
            units.push(unit);
        }
        self.rest = letters.as_str();
        String::from_utf16(&units).or_else(|_| self.fail("half of a \\u surrogate pair"))
    }
}
