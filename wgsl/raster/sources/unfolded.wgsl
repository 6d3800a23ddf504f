// A shape that has no front and back to confuse.

fn beyond_fold(at: Interpolants) -> bool {
    return false;
}
