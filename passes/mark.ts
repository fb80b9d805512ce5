/** Set by `definePass`. Registered, so that a plugin's copy of this module marks its passes alike. */
export const PASS_MARK: unique symbol = Symbol.for("midend.pass");
