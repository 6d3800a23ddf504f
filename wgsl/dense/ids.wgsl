// Each sample has a depth, as the bits of a float that is greater when nearer, and 0 where nothing is drawn. If it
// is not 0, it has an id: twice a triangle's number among all runs, plus 1 if the back of that is seen.

const SAMPLES = select(1u, 4u, MULTISAMPLED);
// In a depth's last bit, and then in the id's first: the first triangle to reach the sample was later hidden.
const DISPLACED = 1u;
const DISPLACED_ID = 0x80000000u;

// The triangle's number within the run. For any other run's, it is past the end.
fn number_in_run(id: u32) -> u32 {
    return ((id & ~DISPLACED_ID) >> 1u) - run.first_number;
}
