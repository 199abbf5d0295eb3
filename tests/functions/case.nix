# A case is a function beside its type. A wrong one also names the kind of its error, and the
# source that the error points at.
{
  accepts = type: code: {
    inherit type code;
    errors = [ ];
  };
  rejects = kind: at: type: code: {
    inherit type code;
    errors = [ { inherit kind at; } ];
  };
  # For several errors, in order.
  rejectsAll = errors: type: code: { inherit type code errors; };
}
