export const times = (length, make) => Array.from({ length }, (_, n) => make(n));
