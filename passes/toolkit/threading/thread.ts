import type { Edge } from "../../../ir/index.ts";

/** A path that decides the branch at its end. */
export interface Thread {
  /** The first is redirected, and the blocks that they all lead to are copied. */
  readonly edges: readonly Edge[];
  /** The edge that the branch then takes. */
  readonly taken: Edge;
}

export interface Limits {
  /** How many statements a thread may copy, and how many if it belongs to a state machine. */
  readonly statements: number;
  readonly machineStatements: number;
  /** What a statement counts for on a path that copies a branch. */
  readonly scale: number;
  /** How many statements may be copied for a path that runs once in each call. */
  readonly statementsPerRun: number;
  readonly blocks: number;
  /** How many blocks are looked at for one branch, besides those that lead to a join. */
  readonly searchSteps: number;
  readonly forSize: boolean;
  readonly loopsDone: boolean;
}
