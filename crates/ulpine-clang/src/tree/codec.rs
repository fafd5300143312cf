//! A compact form for trees, for the same build of Ulpine to read back.
//!
//! A run may read millions of nodes with a few thousand strings among them. So each string is
//! written once, and the nodes that are read share it as the parser's do.

use rustc_hash::FxHashMap;

use super::text::Text;

#[derive(Default)]
pub(crate) struct Writer {
    pub bytes: Vec<u8>,
    texts: FxHashMap<Text, usize>,
}

pub(crate) struct Reader<'b> {
    bytes: &'b [u8],
    texts: Vec<Text>,
}

/// `None` means that a value has no such form, or that the bytes are not one.
pub(crate) trait Stored: Sized {
    fn put(&self, to: &mut Writer) -> Option<()>;
    fn take(from: &mut Reader) -> Option<Self>;
}

/// Stores a struct field by field. It does not compile unless it names them all.
macro_rules! by_fields {
    ($name:ident { $($field:ident),* $(,)? }) => {
        impl Stored for $name {
            fn put(&self, to: &mut Writer) -> Option<()> {
                $(self.$field.put(to)?;)*
                Some(())
            }

            fn take(from: &mut Reader) -> Option<Self> {
                Some($name { $($field: Stored::take(from)?),* })
            }
        }
    };
}
pub(crate) use by_fields;

impl<'b> Reader<'b> {
    pub(crate) fn new(bytes: &'b [u8]) -> Self {
        Reader { bytes, texts: Vec::new() }
    }
}

/// In LEB128.
impl Stored for u64 {
    fn put(&self, to: &mut Writer) -> Option<()> {
        let mut rest = *self;
        while rest >= 0x80 {
            to.bytes.push(rest as u8 | 0x80);
            rest >>= 7;
        }
        to.bytes.push(rest as u8);
        Some(())
    }

    #[inline]
    fn take(from: &mut Reader) -> Option<u64> {
        let (mut value, mut shift) = (0, 0);
        loop {
            let byte;
            (byte, from.bytes) = from.bytes.split_first()?;
            value |= u64::from(byte & 0x7f).checked_shl(shift)?;
            if *byte < 0x80 {
                return Some(value);
            }
            shift += 7;
        }
    }
}

macro_rules! as_number {
    ($($ty:ty: $back:expr),*) => {$(
        impl Stored for $ty {
            fn put(&self, to: &mut Writer) -> Option<()> {
                (*self as u64).put(to)
            }

            #[inline]
            fn take(from: &mut Reader) -> Option<Self> {
                u64::take(from).map($back)
            }
        }
    )*};
}
as_number!(u32: |n| n as u32, usize: |n| n as usize, i64: |n| n as i64, bool: |n| n != 0);

/// Its number among the texts, and the first time its bytes too.
impl Stored for Text {
    fn put(&self, to: &mut Writer) -> Option<()> {
        let next = to.texts.len();
        let number = *to.texts.entry(self.clone()).or_insert(next);
        number.put(to)?;
        if number == next {
            self.len().put(to)?;
            to.bytes.extend_from_slice(self.as_bytes());
        }
        Some(())
    }

    #[inline]
    fn take(from: &mut Reader) -> Option<Text> {
        let number = usize::take(from)?;
        if number == from.texts.len() {
            let (length, text);
            length = usize::take(from)?;
            (text, from.bytes) = from.bytes.split_at_checked(length)?;
            from.texts.push(str::from_utf8(text).ok()?.into());
        }
        from.texts.get(number).cloned()
    }
}

macro_rules! as_text {
    ($($ty:ty),*) => {$(
        impl Stored for $ty {
            fn put(&self, to: &mut Writer) -> Option<()> {
                Text::from(&**self).put(to)
            }

            fn take(from: &mut Reader) -> Option<Self> {
                Some(Text::take(from)?.as_str().into())
            }
        }
    )*};
}
as_text!(String, std::sync::Arc<str>);

impl<T: Stored> Stored for Vec<T> {
    fn put(&self, to: &mut Writer) -> Option<()> {
        self.len().put(to)?;
        self.iter().try_for_each(|item| item.put(to))
    }

    fn take(from: &mut Reader) -> Option<Self> {
        let length = usize::take(from).filter(|length| *length <= from.bytes.len())?;
        let mut items = Vec::with_capacity(length);
        for _ in 0..length {
            items.push(T::take(from)?);
        }
        Some(items)
    }
}

impl<T: Stored> Stored for Option<T> {
    fn put(&self, to: &mut Writer) -> Option<()> {
        self.is_some().put(to)?;
        self.iter().try_for_each(|item| item.put(to))
    }

    fn take(from: &mut Reader) -> Option<Self> {
        if bool::take(from)? { T::take(from).map(Some) } else { Some(None) }
    }
}

impl<T: Stored> Stored for Box<T> {
    fn put(&self, to: &mut Writer) -> Option<()> {
        T::put(self, to)
    }

    fn take(from: &mut Reader) -> Option<Self> {
        T::take(from).map(Box::new)
    }
}

impl<A: Stored, B: Stored> Stored for (A, B) {
    fn put(&self, to: &mut Writer) -> Option<()> {
        self.0.put(to).and_then(|()| self.1.put(to))
    }

    fn take(from: &mut Reader) -> Option<Self> {
        Some((A::take(from)?, B::take(from)?))
    }
}
