# A case is [ actual expected ].
tc: { }
