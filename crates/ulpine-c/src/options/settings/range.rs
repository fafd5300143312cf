//! An input's range, as a C expression that means the same whatever the input's type.

use toml::Value;
use ulpine_ir::range::Name;

struct Bound {
    text: String,
    /// Unless it is a C expression.
    number: Option<f64>,
    is_integer: bool,
}

/// Whether a key of a function's `ranges` is a pattern. Any other is a C expression.
pub(super) fn is_pattern(key: &str) -> bool {
    key.contains('#') || Name::parse(key).is_some_and(|it| it.has_wildcard() || it.file.is_some())
}

/// The ends as they are written.
pub(super) fn ends(input: &str, range: &Value) -> Result<[String; 2], String> {
    Ok(bounds(input, range)?.map(|bound| bound.text))
}

fn bounds(input: &str, range: &Value) -> Result<[Bound; 2], String> {
    let bounds = range.as_array().and_then(|all| all.iter().map(Bound::new).collect());
    let Some(Ok([low, high])) = bounds.map(|all: Vec<_>| <[_; 2]>::try_from(all)) else {
        let hint = if range.is_table() { "; a name with a dot needs quotes" } else { "" };
        return Err(format!(
            "give the range of `{input}` as [least, greatest], such as [0, 1.5] or [\"-M_PI\", \"M_PI\"]{hint}"
        ));
    };
    if low.number.zip(high.number).is_some_and(|(low, high)| low > high) {
        return Err(format!(
            "the range of `{input}` is empty: {} is above {}",
            low.text, high.text
        ));
    }
    Ok([low, high])
}

/// The expression, and the range as the report shows it.
pub(super) fn as_c(input: &str, range: &Value) -> Result<(String, String), String> {
    let ([low, high], x) = (bounds(input, range)?, format!("({input})"));
    let (above, below) = (low.compare(&x, ">="), high.compare(&x, "<="));
    Ok((format!("{above} && {below}"), format!("{} <= {input} <= {}", low.text, high.text)))
}

impl Bound {
    fn new(value: &Value) -> Option<Bound> {
        let (text, number) = match value {
            Value::Integer(number) => (number.to_string(), Some(*number as f64)),
            Value::Float(number) if !number.is_nan() => (format!("{number:?}"), Some(*number)),
            Value::String(expression) => (expression.clone(), None),
            _ => return None,
        };
        Some(Bound { text, number, is_integer: value.is_integer() })
    }

    fn c(&self) -> String {
        match self.number {
            Some(number) if number.is_infinite() => self.text.replace("inf", "__builtin_inf()"),
            // Its magnitude fits no signed type.
            _ if self.text == i64::MIN.to_string() => format!("{} - 1", i64::MIN + 1),
            _ => self.text.clone(),
        }
    }

    fn compare(&self, x: &str, operator: &str) -> String {
        let c = format!("({})", self.c());
        let plain = match self.number {
            Some(number) if self.is_integer || (number as f32).is_infinite() => {
                format!("{x} {operator} {c}")
            }
            // A `float` that is at most 0.1 may be `0.1f`, which is a little more.
            _ => format!("{x} {operator} _Generic({x}, float: (float){c}, default: {c})"),
        };
        if self.number.is_some_and(|number| number >= 0.0 || !self.is_integer) {
            return plain;
        }
        // C makes a huge number of a negative integer that it compares with an unsigned one.
        let wraps = format!("(__typeof__({x} + {c}))-1 > 0 && ({x} < 0 || {c} < 0)");
        format!("({wraps} ? ({c} < 0) {operator} ({x} < 0) : {plain})")
    }
}
