# `tc.env`
hoas: types: primitives: { }
