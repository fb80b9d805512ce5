import { appendFileSync, existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { scratchFolder } from "../../support/cli.ts";
import { essence, slowPlugin, startMidend, tourFile, until } from "./support.ts";

const search = (cwd, ...flags) => startMidend(["search", tourFile, "--format=json", ...flags], cwd);
const slowly = ["--plugin=slow.ts", "--pool=slow,ccp,thread,cddce,fre", "--strategy=random"];
const lines = (file) => (existsSync(file) ? readFileSync(file, "utf8").split("\n").length : 0);

describe("midend search", () => {
  it("gives one result for any number of jobs, which can be pasted into --passes", async () => {
    const cwd = scratchFolder();
    const one = await search(cwd, "-Os", "--budget=40", "--seed=3", "--jobs=1").ended;
    const three = await search(cwd, "-Os", "--budget=40", "--seed=3", "--jobs=3").ended;
    expect(essence(three.stdout)).toEqual(essence(one.stdout));
    const { best, ...rest } = JSON.parse(one.stdout);
    expect(rest).toMatchObject({
      version: 1,
      objective: "size",
      evaluated: 40,
      baseline: { passes: "Os" },
    });
    await startMidend(["opt", tourFile, `--passes=${best.passes}`, "--stats=s.json"], cwd).ended;
    expect(JSON.parse(readFileSync(join(cwd, "s.json"), "utf8")).size.after).toBe(best.score);
    expect(readdirSync(join(cwd, "search"))).toEqual([]);
  });

  it("takes an objective from a module, and draws a page", async () => {
    const cwd = scratchFolder({
      "largest.ts": 'import { sizeOf } from "midend"; export const score = (p) => -sizeOf(p);',
    });
    const flags = [
      "--objective=largest.ts",
      "--pool=inline,cddce",
      "--strategy=exhaustive",
      "--length=1",
    ];
    await startMidend(["search", tourFile, ...flags, "--jobs=1", "-o", "page.html"], cwd).ended;
    const page = readFileSync(join(cwd, "page.html"), "utf8");
    expect(page).toMatch(/best -\d+: --passes=inline</);
    expect(page).toContain("<svg");
  });

  it("outlives passes that throw, hang or exit, and says how to repeat them", async () => {
    const cwd = scratchFolder({
      "bad.ts": `import { definePass } from "midend";
        const pass = (name, run) => definePass({ name, summary: "", run });
        export default [pass("throws", () => { throw new Error("boom"); }),
          pass("hangs", () => { for (;;); }), pass("exits", () => process.exit(3))];`,
    });
    const flags = [
      "--plugin=bad.ts",
      "--pool=throws,hangs,exits,cddce",
      "--passes=dce",
      "--jobs=1",
    ];
    const { stdout, stderr, status } = await search(
      cwd,
      ...flags,
      "--strategy=exhaustive",
      "--length=1",
      "--time-limit=3",
    ).ended;
    expect(status, stderr).toBe(0);
    const { best, failures } = JSON.parse(stdout);
    expect(best.passes).toBe("cddce");
    expect(failures.map(({ fault }) => fault)).toEqual(["crash", "timeout", "crash"]);
    expect(stderr).toContain(failures[0].command);
    const again = await startMidend(failures[0].command.split(" ").slice(1), cwd).ended;
    expect(again).toMatchObject({ status: 4, stderr: expect.stringContaining("boom") });
  });

  it("prints the best so far on Ctrl-C, and resumes from the cache folder", async () => {
    const cwd = scratchFolder({ "slow.ts": slowPlugin });
    const flags = [...slowly, "--jobs=1", "--length=4"];
    const running = search(cwd, ...flags, "--budget=100000000");
    const folder = join(cwd, "search");
    await until(
      () =>
        existsSync(folder) && readdirSync(folder).some((name) => lines(join(folder, name)) > 20),
    );
    const { status, stdout } = await running.kill("SIGINT");
    expect(status).toBe(130);
    expect(JSON.parse(stdout)).toMatchObject({ interrupted: true, checked: true });
    expect(JSON.parse(stdout).best.passes).toMatch(/^[a-z,]+$/);
    const resumed = await search(cwd, ...flags, "--budget=256", "--resume").ended;
    expect(JSON.parse(resumed.stdout).resumed).toBeGreaterThan(15);
  });

  it("resumes after a kill in mid-write, to the result of an unbroken run", async () => {
    const cwd = scratchFolder({ "slow.ts": slowPlugin });
    const flags = [...slowly, "--jobs=1", "--length=4", "--budget=80", "--cache-size=0"];
    const file = join(cwd, "saved");
    const running = search(cwd, ...flags, "--checkpoint=saved");
    await until(() => lines(file) > 10);
    await running.kill();
    appendFileSync(file, '["ccp,fre",false,{"sco');
    const resumed = await search(cwd, ...flags, "--resume=saved").ended;
    expect(JSON.parse(resumed.stdout).resumed).toBeGreaterThan(8);
    expect(essence(resumed.stdout)).toEqual(essence((await search(cwd, ...flags).ended).stdout));
    expect(readFileSync(file, "utf8")).not.toContain('"sco[');

    const refusal = async (...more) => (await search(cwd, ...flags, ...more).ended).stderr;
    expect(await refusal("--checkpoint=saved")).toContain("add --resume");
    expect(await refusal("--resume=saved", "--objective=steps")).toContain("another search");
    writeFileSync(file, readFileSync(file, "utf8").replace('"version":1', '"version":2'));
    expect(await refusal("--resume=saved")).toContain("has format 2");
  });

  it.each(["--budget=x", "--strategy=best", "--objective=sise", "--pool=nope", "--time-limit=0"])(
    "refuses %s",
    async (flag) => expect((await search(scratchFolder(), flag).ended).status).toBe(2),
  );
});
