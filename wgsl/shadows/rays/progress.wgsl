// How far one light's rays have come through a sheet's list.

struct Progress {
    length: u32,
    // The entries of the present wave.
    first: u32,
    end: u32,
}

// A dispatch over the whole list has rows of this many groups of 64.
const GROUPS_PER_ROW = 1024u;
