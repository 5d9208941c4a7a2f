//! Where the cells of a flipbook lie in its sheet.

use glam::UVec2;

use crate::MAX_SIDE;
use crate::error::Refusal;

/// The side of a cell in pixels, unless the sheet's size is given or would be too large.
const DEFAULT_CELL: u32 = 256;

/// A grid of equal cells, numbered row by row from the top left.
pub struct SheetLayout {
    grid: UVec2,
    /// The sheet's width and height, in pixels.
    pub size: UVec2,
}

impl SheetLayout {
    pub fn new(grid: UVec2, size: Option<UVec2>) -> Result<Self, Refusal> {
        let size = size.unwrap_or_else(|| grid * DEFAULT_CELL.min(MAX_SIDE / grid.max_element().max(1)));
        let has_pixels = grid.min_element() > 0 && size.cmpge(grid).all();
        has_pixels.then_some(Self { grid, size }).ok_or(Refusal::EmptyCells)
    }

    /// A cell's width and height, in pixels.
    pub fn cell(&self) -> UVec2 {
        self.size / self.grid
    }

    /// The size of a sheet that holds the same cells with no gaps.
    pub fn fitting_size(&self) -> UVec2 {
        self.cell() * self.grid
    }

    /// The top left pixel of a cell. Spare pixels are spread out, since engines divide the sheet evenly.
    pub fn corner(&self, index: u32) -> UVec2 {
        UVec2::new(index % self.grid.x, index / self.grid.x) * self.size / self.grid
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cells_lie_inside_the_sheet_and_never_overlap() {
        for (grid, size) in [([3, 2], [32, 9]), ([4, 4], [16, 16]), ([7, 1], [13, 1])] {
            let layout = SheetLayout::new(grid.into(), Some(size.into())).unwrap();
            let mut is_covered = vec![vec![false; size[0] as usize]; size[1] as usize];
            for corner in (0..grid[0] * grid[1]).map(|index| layout.corner(index)) {
                for y in corner.y..corner.y + layout.cell().y {
                    for x in corner.x..corner.x + layout.cell().x {
                        assert!(!std::mem::replace(&mut is_covered[y as usize][x as usize], true));
                    }
                }
            }
        }
    }

    #[test]
    fn the_default_sheet_stays_within_the_largest_picture() {
        assert_eq!(SheetLayout::new(UVec2::new(8, 4), None).unwrap().size, UVec2::new(2048, 1024));
        assert_eq!(SheetLayout::new(UVec2::new(64, 2), None).unwrap().size, UVec2::new(8192, 256));
        assert!(SheetLayout::new(UVec2::new(8, 8), Some(UVec2::new(64, 7))).is_err());
    }
}
