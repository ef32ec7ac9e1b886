//! Values of parameters, held exactly.

use num_complex::Complex64;
use num_traits::{ToPrimitive, Zero};
use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use super::evaluate::Evaluator;
use super::{Parameter, dimensions, matrix, parse, suggest, token};
use crate::algebra::ComplexRational;
use crate::{Error, Result};

/// A number as it was given: floating point stays so until exactness is asked for.
#[derive(Clone, Debug)]
enum Number {
    Float(Complex64),
    Exact(ComplexRational),
}

/// A number, a vector or a matrix: anything that [`Values::set`] takes.
#[derive(Clone, Debug)]
pub struct Array {
    /// `None` if the rows are ragged.
    shape: Option<Vec<usize>>,
    entries: Vec<Number>,
}

impl Array {
    fn scalar(number: Number) -> Self {
        Self { shape: Some(Vec::new()), entries: vec![number] }
    }

    fn stack(parts: Vec<Self>) -> Self {
        let inner = parts.first().map_or(Some(Vec::new()), |first| first.shape.clone());
        let shape = inner.filter(|inner| parts.iter().all(|part| part.shape.as_ref() == Some(inner)));
        let shape = shape.map(|inner| [vec![parts.len()], inner].concat());
        Self { shape, entries: parts.into_iter().flat_map(|part| part.entries).collect() }
    }

    /// Its dimensions: none for a number. `None` if its rows differ in length.
    #[doc(hidden)]
    pub fn shape(&self) -> Option<&[usize]> {
        self.shape.as_deref()
    }

    /// Reads JSON or, failing that, a constant of the problem language.
    #[doc(hidden)]
    pub fn from_json_or_constant(text: &str) -> Result<Self> {
        serde_json::from_str(text).map_or_else(|_| constant(text), |raw| json_array(raw, 0))
    }
}

/// Reads a constant of the problem language exactly, such as `1/3`, `2 + I` or `[1, 2; 3, 4]`.
impl std::str::FromStr for Array {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        constant(text)
    }
}

impl From<Complex64> for Array {
    fn from(value: Complex64) -> Self {
        Self::scalar(Number::Float(value))
    }
}

impl From<f64> for Array {
    fn from(value: f64) -> Self {
        Complex64::from(value).into()
    }
}

impl<T: Into<Array>> From<Vec<T>> for Array {
    fn from(parts: Vec<T>) -> Self {
        Self::stack(parts.into_iter().map(Into::into).collect())
    }
}

impl<T: Into<Array>, const N: usize> From<[T; N]> for Array {
    fn from(parts: [T; N]) -> Self {
        Vec::from(parts).into()
    }
}

#[derive(Clone, Debug)]
struct Entry {
    name: String,
    array: Array,
    /// The file, if known, and the line on which it was given.
    origin: Option<(Option<std::path::PathBuf>, usize)>,
}

/// Values for the parameters of a problem, by name.
///
/// ```
/// let values = eliminant::problem::Values::new().set("r", 2.0).set("M", [[1.0, 0.0], [0.0, 4.0]]);
/// ```
#[derive(Clone, Debug, Default)]
pub struct Values(Vec<Entry>);

/// The members of a JSON object in order, repeated keys included.
struct Members;

impl<'de> Visitor<'de> for Members {
    type Value = Vec<(String, &'de RawValue)>;

    fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("an object such as {\"r\": 2, \"c\": [0, 1]}")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> std::result::Result<Self::Value, A::Error> {
        std::iter::from_fn(|| map.next_entry().transpose()).collect()
    }
}

/// A constant expression of the problem language, such as `1/3`, `2 + I` or `[1, 2; 3, 4]`.
fn constant(text: &str) -> Result<Array> {
    let expression = parse::lone_expression(text, 0..text.len())?;
    let mut evaluator = Evaluator::new(text, 0);
    let value = evaluator.evaluate(&expression)?;
    let number = |entry: &super::scalar::Scalar| {
        let (c, graph) = (entry.as_coefficient()?, &evaluator.ring.graph);
        Some(Number::Exact(ComplexRational::new(graph.as_constant(c.re)?, graph.as_constant(c.im)?)))
    };
    let entries = value.entries.iter().map(number).collect::<Option<Vec<_>>>();
    let entries = entries.ok_or_else(|| Error::input("this is not an exact number"))?;
    let shape = [value.rows, value.columns].into_iter().filter(|&side| side > 1).collect();
    Ok(Array { shape: Some(shape), entries })
}

/// A matrix of complex numbers nests three lists deep.
const JSON_DEPTH: usize = 3;

fn json_array(raw: &RawValue, depth: usize) -> Result<Array> {
    let text = raw.get();
    let malformed = |_| Error::input("it is not valid JSON");
    match text.as_bytes()[0] {
        b'[' if depth < JSON_DEPTH => {
            let parts: Vec<&RawValue> = serde_json::from_str(text).map_err(malformed)?;
            Ok(Array::stack(
                parts.into_iter().map(|part| json_array(part, depth + 1)).collect::<Result<_>>()?,
            ))
        }
        b'[' => Err(Error::input("its lists nest too deep")),
        b'"' => constant(&serde_json::from_str::<String>(text).map_err(malformed)?),
        b'-' | b'0'..=b'9' => Ok(Array::scalar(match text.parse::<f64>() {
            // Short decimals survive the round trip through floating point, which is much the faster.
            Ok(value) if value.is_normal() && (text.len() <= 15 || value.to_string() == text) => {
                Number::Float(value.into())
            }
            _ => Number::Exact(token::decimal(text)?.into()),
        })),
        _ => Err(Error::input(format!("`{}` is not a number", text.chars().take(20).collect::<String>()))),
    }
}

impl Values {
    /// No values.
    pub fn new() -> Self {
        Self::default()
    }

    /// Gives `name` a value, in place of any it had. A matrix is a list of rows. Where exact arithmetic
    /// needs a float, it is read as the shortest decimal that rounds to it, so `0.1` is one tenth.
    #[must_use]
    pub fn set(mut self, name: &str, value: impl Into<Array>) -> Self {
        self.0.retain(|entry| entry.name != name);
        self.0.push(Entry { name: name.to_owned(), array: value.into(), origin: None });
        self
    }

    /// Reads a JSON object such as `{"r": 2, "c": [0, 1]}`. A complex number is `[re, im]`, and a string
    /// holds a constant of the problem language, such as `"1/3"`.
    pub fn from_json(text: &str) -> Result<Self> {
        let text = text.trim_start_matches('\u{feff}');
        let mut reader = serde_json::Deserializer::from_str(text);
        let members = reader.deserialize_map(Members).and_then(|members| reader.end().map(|()| members));
        let members = members.map_err(|cause| {
            let message = cause.to_string();
            let message = message.rsplit_once(" at line ").map_or(&message[..], |(message, _)| message);
            let help =
                "names go in double quotes, numbers are finite with a decimal point, and commas separate";
            Error::input(format!("invalid JSON: {message}")).at_line(cause.line().max(1)).with_help(help)
        })?;
        let (mut values, mut line, mut counted) = (Self::new(), 1, 0);
        let mut seen = std::collections::HashSet::new();
        for (name, raw) in members {
            let offset = raw.get().as_ptr() as usize - text.as_ptr() as usize;
            line += text[std::mem::replace(&mut counted, offset)..offset].matches('\n').count();
            if !seen.insert(name.clone()) {
                return Err(Error::input(format!("`{name}` is given twice")).at_line(line));
            }
            let invalid = |error: Error| Error::input(format!("the value of `{name}`: {}", error.message()));
            let array = json_array(raw, 0).map_err(|error| invalid(error).at_line(line))?;
            values.0.push(Entry { name, array, origin: Some((None, line)) });
        }
        Ok(values)
    }

    /// Names the file that these values were read from, for later errors.
    #[doc(hidden)]
    pub fn in_file(mut self, path: &std::path::Path) -> Self {
        self.0
            .iter_mut()
            .filter_map(|entry| entry.origin.as_mut())
            .for_each(|origin| origin.0 = Some(path.into()));
        self
    }

    /// The first of `parameters` that has no value.
    pub(super) fn missing(&self, parameters: &[Parameter]) -> Option<(usize, Error)> {
        let at = parameters.iter().position(|p| self.0.iter().all(|entry| entry.name != p.name))?;
        let Parameter { name, shape } = &parameters[at];
        let example = ["2", "[…]", "[[…], …]"][shape.len().min(2)];
        let error = Error::input(format!("the parameter `{name}` has no value"))
            .with_help(format!("give one by its name, such as {name}={example}"))
            .with_command_help(format!(
                "give one with `--set {name}={example}`, or with `--data values.json`"
            ));
        Some((at, error))
    }

    /// Fails on a value that belongs to no parameter.
    pub(super) fn check_names(&self, parameters: &[Parameter]) -> Result<()> {
        let names = || parameters.iter().map(|parameter| &parameter.name[..]);
        let Some(entry) = self.0.iter().find(|entry| names().all(|name| name != entry.name)) else {
            return Ok(());
        };
        let help = match suggest::closest(&entry.name, names()) {
            Some(other) => format!("did you mean `{other}`?"),
            None if parameters.is_empty() => "it has no parameters".into(),
            None => format!("its parameters are {}", names().collect::<Vec<_>>().join(", ")),
        };
        Err(entry
            .located(Error::input(format!("the problem has no parameter `{}`", entry.name)).with_help(help)))
    }

    /// Every entry of every parameter in order, as its real part and, for `[re, im]`, its imaginary part.
    fn flatten(&self, parameters: &[Parameter]) -> Result<Vec<(&Number, Option<&Number>)>> {
        self.check_names(parameters)?;
        if let Some((_, error)) = self.missing(parameters) {
            return Err(error);
        }
        let mut numbers = Vec::new();
        for parameter in parameters {
            for entry in self.0.iter().filter(|entry| entry.name == parameter.name) {
                let width = entry.width(parameter).map_err(|error| entry.located(error))?;
                numbers.extend(entry.array.entries.chunks(width).map(|parts| (&parts[0], parts.get(1))));
            }
        }
        Ok(numbers)
    }

    pub(crate) fn exact(&self, parameters: &[Parameter]) -> Result<Vec<ComplexRational>> {
        let exact = |number: &Number| match number {
            Number::Exact(value) => Ok(value.clone()),
            Number::Float(value) => Ok(ComplexRational::new(
                token::decimal(&format!("{:e}", value.re))?,
                token::decimal(&format!("{:e}", value.im))?,
            )),
        };
        let join = |(re, im): (&Number, Option<&Number>)| {
            Ok(exact(re)? + im.map_or(Ok(ComplexRational::zero()), exact)? * ComplexRational::i())
        };
        self.flatten(parameters)?.into_iter().map(join).collect()
    }

    /// The exact value of each entry of each parameter, or `None` where it has none.
    pub(crate) fn partial(&self, parameters: &[Parameter]) -> Result<Vec<Option<ComplexRational>>> {
        self.check_names(parameters)?;
        let given = |parameter: &&Parameter| self.0.iter().any(|entry| entry.name == parameter.name);
        let mut known =
            self.exact(&parameters.iter().filter(given).cloned().collect::<Vec<_>>())?.into_iter();
        let each = parameters.iter().flat_map(|p| std::iter::repeat_n(given(&p), p.shape.iter().product()));
        Ok(each.map(|is_given| is_given.then(|| known.next()).flatten()).collect())
    }

    /// Whether no parameter has a value.
    #[doc(hidden)]
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The entries in declared order, matrices by rows; `None` if some entry is not real.
    pub(crate) fn real(&self, parameters: &[Parameter]) -> Result<Option<Vec<f64>>> {
        let real = |number: &Number| match number {
            Number::Exact(value) => value.re.to_f64().filter(|_| value.im.is_zero()),
            Number::Float(value) => (value.im == 0.0).then_some(value.re),
        };
        let join = |(re, im): (&Number, Option<&Number>)| {
            real(re).filter(|_| im.is_none_or(|im| real(im) == Some(0.0)))
        };
        Ok(self.flatten(parameters)?.into_iter().map(join).collect())
    }
}

impl Entry {
    fn located(&self, error: Error) -> Error {
        match &self.origin {
            Some((Some(path), line)) => error.in_file(path).at_line(*line),
            Some((None, line)) => error.at_line(*line),
            None => error,
        }
    }

    /// How many given numbers make one entry of `parameter`: two for `[re, im]`.
    fn width(&self, parameter: &Parameter) -> Result<usize> {
        let name = &self.name;
        if self
            .array
            .entries
            .iter()
            .any(|number| matches!(number, Number::Float(value) if !value.is_finite()))
        {
            return Err(Error::input(format!("the value of `{name}` is not finite")));
        }
        let given = self
            .array
            .shape
            .as_ref()
            .ok_or_else(|| Error::input(format!("the rows of `{name}` differ in length")))?;
        let squeezed = |shape: &[usize]| shape.iter().copied().filter(|&side| side != 1).collect::<Vec<_>>();
        if squeezed(given) == squeezed(&parameter.shape) {
            return Ok(1);
        }
        if given.split_last() == Some((&2, &parameter.shape)) {
            return Ok(2);
        }
        let found = match given[..] {
            [length] => format!("a list of {length}"),
            [] | [_, _] => matrix::describe(dimensions(given).0, dimensions(given).1),
            _ => "three lists deep".into(),
        };
        let (rows, columns) = dimensions(&parameter.shape);
        let error = Error::input(format!(
            "`{name}` is {}, but its value is {found}",
            matrix::describe(rows, columns)
        ));
        Err(error.with_help("a vector is a list of numbers, and a matrix a list of rows"))
    }
}
