//! Tiles that are placed by their names, such as `land_x0_y1.png`. Programs differ in whether y counts from the north,
//! and in whether neighbours share an edge, so the edges themselves are asked.

use super::crs::{Georeference, METRES};
use super::samples::{Header, ReadResult};
use std::path::Path;

/// A tile's north, south, west and east edges.
pub type Edges = [Vec<f32>; 4];

/// The column and row in a name.
pub fn of(name: &Path) -> Option<[u16; 2]> {
    let stem = name.file_stem()?.to_str()?.to_ascii_lowercase();
    let number = |axis| stem.rsplit(['_', '-', ' ', '.']).find_map(|word| word.strip_prefix(axis)?.parse().ok());
    Some([number('x')?, number('y')?])
}

/// Gives the tiles places on a plane whose unit is a sample.
pub fn place(headers: &mut [Header], numbers: &[[u16; 2]], edges: &[Edges]) -> ReadResult<()> {
    let size = headers[0].size;
    if headers.iter().any(|header| header.size != size) {
        return Err("its numbered tiles are not all of one size".into());
    }
    // How much one edge of each tile differs from another of the tile that is a step on.
    let mismatch = |step: [u16; 2], ours: usize, theirs: usize| {
        let next =
            |n: usize| numbers.iter().position(|&other| other == [0, 1].map(|i| numbers[n][i].wrapping_add(step[i])));
        let pairs = (0..numbers.len()).filter_map(|n| Some(edges[n][ours].iter().zip(&edges[next(n)?][theirs])));
        pairs.flatten().map(|(a, b)| f64::from(a - b).abs()).filter(|gap| gap.is_finite()).sum::<f64>()
    };
    let [eastward, southward, northward] = [mismatch([1, 0], 3, 2), mismatch([0, 1], 1, 0), mismatch([0, 1], 0, 1)];
    let shared = usize::from(eastward + southward.min(northward) == 0.0);
    let north = if northward < southward { 1.0 } else { -1.0 };
    for (header, &[x, y]) in headers.iter_mut().zip(numbers) {
        let middle = [f64::from(x) * (size[0] - shared) as f64, north * f64::from(y) * (size[1] - shared) as f64];
        header.place = Some(Georeference { crs: METRES, middle, step: [1.0; 2], code: None, exact_middle: None });
    }
    Ok(())
}
