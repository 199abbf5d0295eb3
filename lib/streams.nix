# `tc.stream`
hoas: types: primitives: { }
