tc: tc.claim (tc.types.listOf tc.types.int) [ 1 ]
