//! The one error type: what went wrong, where, and what to do about it.

use std::fmt;

/// A result whose error is an [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What kind of failure an [`Error`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input is malformed, or a file cannot be read or written.
    Input,
    /// The input is past a stated limit.
    Limit,
    /// The input is fine but has no determined answer.
    Undetermined,
}

/// A failure with its cause, its place in the input if it has one, and advice if there is any.
#[derive(Clone, PartialEq, Eq)]
pub struct Error(Box<Details>);

#[derive(Clone, PartialEq, Eq)]
struct Details {
    kind: ErrorKind,
    message: String,
    file: Option<String>,
    line: Option<usize>,
    column: Option<usize>,
    excerpt: Option<String>,
    help: Option<String>,
    /// The same advice in terms of the command line, if that differs.
    command_help: Option<String>,
}

/// Characters of a source line shown on each side of the place of an error.
const EXCERPT_REACH: usize = 60;

impl Error {
    fn new(kind: ErrorKind, message: String) -> Self {
        Self(Box::new(Details {
            kind,
            message,
            file: None,
            line: None,
            column: None,
            excerpt: None,
            help: None,
            command_help: None,
        }))
    }

    #[doc(hidden)]
    pub fn input(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Input, message.into())
    }

    #[doc(hidden)]
    pub fn limit(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Limit, message.into())
    }

    #[doc(hidden)]
    pub fn undetermined(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Undetermined, message.into())
    }

    /// Names the file that the input came from, unless one is named already.
    #[must_use]
    pub fn in_file(mut self, file: impl AsRef<std::path::Path>) -> Self {
        self.0.file.get_or_insert_with(|| file.as_ref().display().to_string());
        self
    }

    /// Names the line, counted from 1, unless one is named already.
    #[doc(hidden)]
    pub fn at_line(mut self, line: usize) -> Self {
        self.0.line.get_or_insert(line);
        self
    }

    /// Points at the bytes `span` of `source`, unless a line is named already.
    #[doc(hidden)]
    pub fn at_span(self, source: &str, span: std::ops::Range<usize>) -> Self {
        if self.0.line.is_some() {
            return self;
        }
        let (before, after) = source.split_at(span.start.min(source.len()));
        let left: Vec<char> = before.rsplit('\n').next().unwrap_or("").chars().collect();
        let right = after.lines().next().unwrap_or("");
        let marked = right.char_indices().take_while(|(at, _)| *at < span.len()).count();
        let shown = &left[left.len().saturating_sub(EXCERPT_REACH)..];
        let text: String = (shown.iter().copied().chain(right.chars().take(EXCERPT_REACH)))
            .map(|c| if c.is_control() { ' ' } else { c })
            .collect();
        let carets = "^".repeat(marked.clamp(1, EXCERPT_REACH));
        let mut error = self.at_line(before.matches('\n').count() + 1);
        error.0.column = Some(left.len() + 1);
        error.0.excerpt = Some(format!("    {text}\n    {}{carets}", " ".repeat(shown.len())));
        error
    }

    #[doc(hidden)]
    pub fn with_help(mut self, help: impl Into<String>) -> Self {
        (self.0.help, self.0.command_help) = (Some(help.into()), None);
        self
    }

    /// Words the advice for the command line. Callers in Rust and Python keep that of [`Self::with_help`].
    #[doc(hidden)]
    pub fn with_command_help(mut self, help: impl Into<String>) -> Self {
        self.0.command_help = Some(help.into());
        self
    }

    /// The error as the program prints it.
    #[doc(hidden)]
    pub fn for_command(mut self) -> Self {
        self.0.help = self.0.command_help.take().or(self.0.help.take());
        self
    }

    /// What kind of failure this is.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The cause, without its place or advice.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The line of the input at fault, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.0.line
    }

    /// What to do about it.
    pub fn help(&self) -> Option<&str> {
        self.0.help.as_deref()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Details { message, file, line, column, excerpt, help, .. } = &*self.0;
        let place = [file.clone(), line.map(|n| format!("line {n}")), column.map(|n| format!("column {n}"))];
        let place: Vec<String> = place.into_iter().flatten().collect();
        if !place.is_empty() {
            write!(f, "{}: ", place.join(", "))?;
        }
        write!(f, "{message}")?;
        if let Some(excerpt) = excerpt {
            write!(f, "\n{excerpt}")?;
        }
        help.iter().try_for_each(|help| write!(f, "\nhelp: {help}"))
    }
}

/// As `Display`, so that `unwrap` and `fn main() -> Result` show the readable message.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}
