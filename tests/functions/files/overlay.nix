final: previous: { describe = package: package.name + 1; }
