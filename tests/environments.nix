# `tc.env`. A case is [ actual expected ].
tc: { }
