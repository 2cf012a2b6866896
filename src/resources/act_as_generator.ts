const ITERATOR = Object.getPrototypeOf(Object.getPrototypeOf([].values()));

/** Gives a class that has `next`, `throw` and `return` whatever else a generator has. */
export function actAsGenerator({ prototype }: { prototype: object }): void {
  Object.setPrototypeOf(prototype, ITERATOR);
  Object.defineProperty(prototype, Symbol.toStringTag, { value: "Generator" });
}
