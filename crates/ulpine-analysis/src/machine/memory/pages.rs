//! A sparse vector that is cheap to copy and to compare with a copy.
//!
//! Each branch copies a state and each join compares two, so both must cost in proportion to what
//! was written between them. Copies share each page until one of them writes to it.

use std::rc::Rc;

pub(super) const PAGE: usize = 8;

type Page<T> = Option<Rc<[Option<T>; PAGE]>>;

#[derive(Clone)]
pub(super) struct Pages<T>(Option<Rc<Vec<Page<T>>>>);

impl<T> Default for Pages<T> {
    fn default() -> Self {
        Pages(None)
    }
}

impl<T: Clone> Pages<T> {
    fn pages(&self) -> &[Page<T>] {
        self.0.as_deref().map_or(&[], Vec::as_slice)
    }

    pub(super) fn page_count(&self) -> usize {
        self.pages().len()
    }

    #[inline]
    pub(super) fn get(&self, index: usize) -> Option<&T> {
        self.pages().get(index / PAGE)?.as_ref()?[index % PAGE].as_ref()
    }

    #[inline]
    pub(super) fn slot(&mut self, index: usize) -> &mut Option<T> {
        let pages = Rc::make_mut(self.0.get_or_insert_default());
        if pages.len() <= index / PAGE {
            pages.resize(index / PAGE + 1, None);
        }
        &mut Rc::make_mut(pages[index / PAGE].get_or_insert_default())[index % PAGE]
    }

    /// Drops the items from this one on, which must be the first of a page.
    pub(super) fn truncate(&mut self, index: usize) {
        if let Some(pages) = self.0.as_mut().filter(|pages| pages.len() > index / PAGE) {
            Rc::make_mut(pages).truncate(index / PAGE);
        }
    }

    pub(super) fn items(&self) -> impl Iterator<Item = &T> {
        self.pages().iter().flatten().flat_map(|page| page.iter().flatten())
    }

    /// One of the two items at each index where the vectors may differ.
    pub(super) fn unshared<'p>(&'p self, other: &'p Self) -> impl Iterator<Item = &'p T> {
        let (a, b) = (self.pages(), other.pages());
        let count = if std::ptr::eq(a, b) { 0 } else { a.len().max(b.len()) };
        let address =
            |pages: &[Page<T>], number: usize| pages.get(number)?.as_ref().map(Rc::as_ptr);
        let differing = (0..count).filter(move |page| address(a, *page) != address(b, *page));
        let indices = differing.flat_map(|page| page * PAGE..(page + 1) * PAGE);
        indices.filter_map(|index| self.get(index).or(other.get(index)))
    }
}
