# `tc.stream`. A case is [ actual expected ].
tc: { }
