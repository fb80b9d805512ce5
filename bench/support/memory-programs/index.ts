/**
 * Random C programs that reach the same bytes by many spellings, to try what passes believe of memory.
 * They are defined by construction: `model.ts` follows each statement as it is written, and one that
 * it does not allow is not written. They include no header, and print one checksum for each trial.
 */
import { Random } from "../../../ir/support/random.ts";
import { aimAt, declareObject } from "./objects.ts";
import { Scope } from "./scope.ts";
import { digest } from "./statements.ts";
import { call, probe, steps, withObject } from "./steps.ts";
import { probeTwins, twinsIn } from "./twins.ts";
import { Unit } from "./unit.ts";

const TRIALS = 3;

export interface MemoryProgram {
  readonly text: string;
  /** It indexes an array that ends a struct past its length, which `-fsanitize=bounds` may object to. */
  readonly usesTail: boolean;
}

/** With `rounding` it also calls `fesetround`, and needs `-frounding-math`. */
export function memoryProgram(seed: number, rounding = false): MemoryProgram {
  const unit = new Unit(new Random(`memory ${seed}`), rounding);
  const main = new Scope(unit);
  const body = main.block(() => {
    main.emit("unsigned h = 0;");
    for (let i = 0; i < TRIALS; i++) {
      trial(main);
      main.emit('__builtin_printf ("%u\\n", h);');
    }
    twinsTrial(main);
    main.emit('__builtin_printf ("%u\\n", h);');
    main.emit("return 0;");
  });
  main.define("int", "main", body.text);
  return { text: unit.text(), usesTail: unit.usesTail };
}

/** An object, and a function that works on it and mostly knows nothing of its arguments. */
function trial(main: Scope): void {
  const { random, unit } = main;
  const work = (): void => {
    unit.fuel = 7;
    call(main, random.chance(0.85) ? "__attribute__ ((noipa)) " : "static ", (scope) => {
      probe(scope);
      steps(scope, 4);
    });
  };
  if (random.chance(0.6)) withObject(main, work);
  else {
    const whole = declareObject(main, true);
    aimAt(main, whole);
    work();
    digest(main, whole);
  }
}

/** A global with a union in it, if a few tries give one, and functions that each probe its twins. */
function twinsTrial(main: Scope): void {
  for (let tries = 0; tries < 4; tries++) {
    const whole = declareObject(main, true);
    const twins = twinsIn(whole);
    if (twins.length === 0) continue;
    aimAt(main, whole);
    for (let i = 0; i < 4; i++)
      call(main, "__attribute__ ((noipa)) ", (scope) => probeTwins(scope, twins));
    return;
  }
}
