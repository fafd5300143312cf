//! Groups arrays that are joined by links, and finds the links between two of a group.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use crate::lower::lowered::ArrayId;

#[derive(Clone, Copy)]
struct Vertex {
    depth: usize,
    /// The next array toward the root of the tree, and the link to it.
    parent: Option<(ArrayId, usize)>,
}

/// A spanning tree of each group.
pub(super) struct Forest {
    pub(super) groups: Vec<Vec<ArrayId>>,
    places: FxHashMap<ArrayId, Vertex>,
}

impl Forest {
    /// Spans the ends of the links, which are numbered from 0, and the `others`.
    pub(super) fn new(
        links: impl Iterator<Item = [ArrayId; 2]>,
        others: impl Iterator<Item = ArrayId>,
    ) -> Forest {
        let mut neighbours: IndexMap<_, SmallVec<[_; 2]>, FxBuildHasher> =
            others.map(|array| (array, SmallVec::new())).collect();
        for (link, [a, b]) in links.enumerate() {
            neighbours.entry(a).or_default().push((b, link));
            neighbours.entry(b).or_default().push((a, link));
        }
        let (mut groups, mut places) = (Vec::new(), FxHashMap::default());
        for &root in neighbours.keys() {
            if places.contains_key(&root) {
                continue;
            }
            places.insert(root, Vertex { depth: 0, parent: None });
            let (mut group, mut done) = (vec![root], 0);
            while let Some(&array) = group.get(done) {
                let depth = places[&array].depth + 1;
                for &(next, link) in &neighbours[&array] {
                    places.entry(next).or_insert_with(|| {
                        group.push(next);
                        Vertex { depth, parent: Some((array, link)) }
                    });
                }
                done += 1;
            }
            groups.push(group);
        }
        Forest { groups, places }
    }

    /// The links on the path between two arrays of one group.
    pub(super) fn path(&self, mut a: ArrayId, mut b: ArrayId) -> Vec<usize> {
        let mut links = Vec::new();
        while a != b {
            let deeper =
                if self.places[&a].depth > self.places[&b].depth { &mut a } else { &mut b };
            let (parent, link) = self.places[deeper].parent.expect("a group has one root");
            links.push(link);
            *deeper = parent;
        }
        links
    }
}
