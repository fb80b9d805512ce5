/** How a pass is told from other values. */

/** Set by `definePass`. Registered, so that a plugin's copy of this module marks its passes alike. */
export const PASS_MARK: unique symbol = Symbol.for("midend.pass");

export const PASS_NAME: RegExp = /^[a-z][\w-]*$/i;
