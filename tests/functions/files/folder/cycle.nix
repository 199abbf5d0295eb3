{ down = n: if n == 0 then 0 else (import ../imports.nix).cycle (n - 1); }
