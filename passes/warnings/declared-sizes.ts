/** Object sizes for warnings alone: C does not hold a caller to the bound in `int a[4]`. */
import { intervalOf, ObjectSizes } from "../../ir/index.ts";
import type { Func, Place, Pointee, Statement, Value } from "../../ir/index.ts";

export class DeclaredSizes extends ObjectSizes {
  readonly #trustsEveryBound: boolean;

  /** A bound with `static` always counts. */
  constructor(fn: Func, trustsEveryBound: boolean) {
    super(fn);
    this.#trustsEveryBound = trustsEveryBound;
  }

  override pointees(pointer: Value | Place, at: Statement): Pointee[] {
    return super.pointees(pointer, at).map((pointee) => {
      const bytes = this.#parameterSize(pointee.origin);
      return bytes ? { ...pointee, size: intervalOf(bytes) } : pointee;
    });
  }

  #parameterSize(origin: Pointee["origin"]): bigint | undefined {
    if (origin.kind !== "ssa" || !origin.isDefault || !origin.variable) return undefined;
    const { attributes, parameters } = this.fn.header;
    const { variable } = origin;
    const [, length, isStatic] =
      attributes.find(
        (each) =>
          each.name === "array_parameter" && parameters[Number(each.arguments[0]) - 1] === variable,
      )?.arguments ?? [];
    if (!isStatic && !this.#trustsEveryBound) return undefined;
    if (typeof length !== "number" || length < 0 || variable.type.kind !== "pointer")
      return undefined;
    return BigInt(length) * BigInt(variable.type.target.size);
  }
}
