// The part of a list that a dispatch is for, and how many surfaces its paths have met.
#include SPAN_STRUCT

@group(0) @binding(auto) var<uniform> span: Span;
