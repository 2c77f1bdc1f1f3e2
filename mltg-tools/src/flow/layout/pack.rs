//! Packs rectangles on a page that is about square, each as high up as it will go.

use super::Point;

const GAP: i32 = 28;

/// The corner of each rectangle, and the size of the page.
pub fn pack(sizes: &[Point]) -> (Vec<Point>, Point) {
    let area: i64 = sizes.iter().map(|[w, h]| i64::from(w + GAP) * i64::from(h + GAP)).sum();
    let widest = sizes.iter().map(|size| size[0] + GAP).max().unwrap_or(0);
    let limit = widest.max((area * 5 / 4).isqrt() as i32);
    // Where each stretch of the lower outline starts, and how far down it is.
    let mut outline: Vec<Point> = vec![[0, 0]];
    let (mut corners, mut page) = (Vec::new(), [0, 0]);
    for &[width, height] in sizes {
        let under = |first: usize| {
            let end = outline[first][0] + width + GAP;
            outline[first..].iter().take_while(move |stretch| stretch[0] < end)
        };
        let starts = (0..outline.len()).filter(|&first| outline[first][0] + width + GAP <= limit);
        let spots = starts.map(|first| (under(first).map(|stretch| stretch[1]).max(), first));
        let (y, first) = spots.min().unwrap_or_default();
        let (x, y, last) = (outline[first][0], y.unwrap_or(0), first + under(first).count() - 1);
        let rest = [x + width + GAP, outline[last][1]];
        let has_rest = outline.get(last + 1).is_none_or(|next| next[0] > rest[0]);
        let stretches = [[x, y + height + GAP]].into_iter().chain(has_rest.then_some(rest));
        outline.splice(first..=last, stretches);
        corners.push([x, y]);
        page = [page[0].max(x + width), page[1].max(y + height)];
    }
    (corners, page)
}
