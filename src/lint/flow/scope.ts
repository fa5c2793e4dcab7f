import type { Value } from "./model.ts";

export class Scope {
  /** Of a file's top level: finds a name that the tracer has not met, in the file's definitions or its imports. */
  load?: (name: string) => Value | undefined;

  constructor(
    readonly parent?: Scope,
    /** Its variables are fields, which other files can reach. */
    readonly isClass = false,
    readonly variables = new Map<string, Value>(),
  ) {}

  get top(): Scope {
    return this.parent?.top ?? this;
  }

  /** The nearest scope that has the name. Python's methods do not see their class's names. */
  holderOf(name: string, skipClasses = false): Scope | undefined {
    for (let scope: Scope | undefined = this; scope; scope = scope.parent) {
      if (scope.variables.has(name) && !(skipClasses && scope.isClass && scope !== this)) return scope;
      const loaded = scope.load?.(name);
      if (loaded) {
        scope.variables.set(name, loaded);
        return scope;
      }
    }
    return undefined;
  }

  get(name: string, skipClasses = false): Value | undefined {
    return this.holderOf(name, skipClasses)?.variables.get(name);
  }
}

/** By scope and name, a value of each variable that was set. */
export type Writes = Map<Scope, Map<string, Value | undefined>>;

/** Sets variables, and can take back what one arm of a branch has set. */
export class Journal {
  private replaced: Writes | undefined;

  set(scope: Scope, name: string, value: Value): void {
    if (this.replaced) {
      const before = this.replaced.get(scope) ?? new Map<string, Value | undefined>();
      if (!before.has(name)) before.set(name, scope.variables.get(name));
      this.replaced.set(scope, before);
    }
    scope.variables.set(name, value);
  }

  /** What `work` sets holds in every arm. */
  aside<Result>(work: () => Result): Result {
    const outer = this.replaced;
    this.replaced = undefined;
    const result = work();
    this.replaced = outer;
    return result;
  }

  /** Runs `arm`, puts back what it replaced, and gives what it wrote. New variables stay, for closures to find. */
  tentatively(arm: () => void): Writes {
    const outer = this.replaced;
    const writes: Writes = new Map();
    this.replaced = writes;
    arm();
    this.replaced = outer;
    for (const [{ variables }, changed] of writes) {
      for (const [name, before] of changed) {
        changed.set(name, variables.get(name));
        if (before) variables.set(name, before);
      }
    }
    return writes;
  }
}
