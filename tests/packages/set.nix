# Faults at known lines.
{ ada, copy, make }: {
  rebuilt = make {
    name = "rebuilt";
    meta = {
      broken = "no";
      description = "Its neighbours have these attributes too";
      maintainers = [ "someone" ];
    };
  };
  undescribed = make {
    name = "undescribed";
    # broken = true;
    meta.broken = 1;
  };
  failing = make {
    name = "failing";
    meta.maintainers =
      { }.nobody;
  };
  platforms = make {
    name = "platforms";
    meta.platforms = copy [ 1 ];
  };
  good = make {
    name = "good";
    meta.maintainers = [ ada ];
  };
}
