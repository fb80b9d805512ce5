import type { Plan, PlanNode } from "./plan.ts";

/** The text of `-fdump-passes`. */
export function describePlan(plan: Plan): string {
  const lines: string[] = [];
  const line = (depth: number, name: string, state: string): void => {
    lines.push(`${`${"   ".repeat(depth + 1)}${name}`.padEnd(55)}:  ${state}`);
  };
  let open: readonly string[] = [];
  const describe = (nodes: readonly PlanNode[], depth: number): void => {
    for (const node of nodes) {
      if (node.kind === "repeat") {
        line(depth + open.length, "*repeat", "ON");
        describe(node.nodes, depth + 1);
      } else if (node.pass) {
        node.groups.forEach((group, i) => open[i] !== group && line(depth + i, `*${group}`, "ON"));
        open = node.groups;
        line(depth + open.length, `tree-${node.name}`, node.off ? `OFF (${node.off})` : "ON");
      }
    }
  };
  describe(plan.nodes, 0);
  return lines.map((each) => `${each}\n`).join("");
}
