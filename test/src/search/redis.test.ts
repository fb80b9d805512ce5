import { existsSync, statSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { identityOf, whyIncompatible } from "../../../src/search/evaluate/extensions.ts";
import { scratchFolder } from "../../support/cli.ts";
import { needs } from "../../support/needs.ts";
import { essence, slowPlugin, start, startMidend, tourFile, until } from "./support.ts";

const PASSWORD = "hunter2-secret";
const flags = [
  "search",
  tourFile,
  ...`--format=json --plugin=slow.ts --pool=slow,ccp,thread,cddce`.split(" "),
  ..."--passes=dce --strategy=random --length=5 --budget=64 --cache-size=0".split(" "),
];

async function setUp() {
  const cwd = scratchFolder({ "slow.ts": slowPlugin, "other.ts": `${slowPlugin}\n// changed` });
  const probe = createServer();
  await new Promise((resolve) => probe.listen(0, "127.0.0.1", resolve));
  const { port } = probe.address();
  await new Promise((resolve) => probe.close(resolve));
  const url = `--redis=redis://:${PASSWORD}@127.0.0.1:${port}`;
  const ready = async (process, stream, words) => {
    await until(() => process.output[stream].includes(words));
    return process;
  };
  const settings = [
    "--bind",
    "127.0.0.1",
    "--port",
    `${port}`,
    "--save",
    "",
    "--requirepass",
    PASSWORD,
  ];
  const marks = () => (existsSync(join(cwd, "marks")) ? statSync(join(cwd, "marks")).size : 0);
  return {
    cwd,
    url,
    redis: (...more) =>
      ready(start("redis-server", [...settings, ...more], cwd), "stdout", "Ready to accept"),
    worker: (plugin = "slow.ts") =>
      ready(
        startMidend(["worker", url, "--jobs=1", `--plugin=${plugin}`], cwd),
        "stderr",
        "is ready",
      ),
    someWork() {
      const before = marks();
      return until(() => marks() > before + 8);
    },
  };
}

describe.runIf(needs("redis"))("search --redis", () => {
  it("gives the result of threads, through a killed worker and a restarted Redis", async () => {
    const { cwd, url, redis, worker, someWork } = await setUp();
    const expected = await startMidend([...flags, "--jobs=1"], cwd).ended;
    const server = await redis();
    const first = await worker();
    const search = startMidend([...flags, url], cwd);
    await someWork();
    await server.kill();
    await until(() => search.output.stderr.includes("lost Redis"));
    await redis();
    await someWork();
    const killed = await first.kill();
    const others = await Promise.all([worker(), worker()]);
    const { status, stdout, stderr } = await search.ended;
    expect(status, stderr).toBe(0);
    expect(essence(stdout)).toEqual(essence(expected.stdout));
    const stopped = await others[0].kill("SIGTERM");
    expect(stopped.status).toBe(0);
    expect(stdout + stderr + killed.stderr + stopped.stderr).not.toContain(PASSWORD);
  });

  it("is refused by a worker with other plugins, and goes on if another fits", async () => {
    const { cwd, url, redis, worker } = await setUp();
    await redis();
    const wrong = await worker("other.ts");
    const refused = await startMidend([...flags, url], cwd).ended;
    expect(refused.status).toBe(1);
    expect(refused.stderr).toMatch(/every worker refuses.*other\.ts.*slow\.ts/);
    expect(wrong.output.stderr).toContain("refusing a job");
    await worker();
    const served = await startMidend([...flags, url, "--budget=4", "--no-trim"], cwd).ended;
    expect(JSON.parse(served.stdout).evaluated).toBe(4);
  });

  it("gives up on a Redis that stays away, and can be resumed without it", async () => {
    const { cwd, url, redis, worker, someWork } = await setUp();
    const server = await redis();
    await worker();
    const search = startMidend([...flags, url, "--checkpoint=log"], cwd);
    await someWork();
    await server.kill();
    const { status, stderr } = await search.ended;
    expect(status).toBe(1);
    expect(stderr).toMatch(/lost Redis[^]*cannot reach Redis/);
    expect(stderr).not.toContain("hunter2");
    const resumed = await startMidend([...flags, "--resume=log"], cwd).ended;
    expect(JSON.parse(resumed.stdout).evaluated).toBe(64);
  });

  it("says when Redis is out of memory", async () => {
    const { cwd, url, redis } = await setUp();
    await redis("--maxmemory", "1");
    const { status, stderr } = await startMidend([...flags, url], cwd).ended;
    expect([status, stderr]).toEqual([1, expect.stringMatching(/is out of memory\n.*maxmemory/)]);
    expect(stderr).not.toMatch(/hunter2|cannot reach|lost Redis/);
  });

  it("says when Redis is away or the password is wrong, without showing it", async () => {
    const { cwd, url, redis } = await setUp();
    const expectFailure = async (args, status, message) => {
      const ended = await startMidend(args, cwd).ended;
      expect(ended).toMatchObject({ status, stderr: expect.stringMatching(message) });
      expect(ended.stderr).not.toContain("hunter2");
    };
    await expectFailure([...flags, url], 1, /cannot reach Redis at redis:\/\/127\.0\.0\.1:\d+/);
    await expectFailure(["worker", url], 1, /cannot reach Redis/);
    await expectFailure(["worker", url.replace("redis:", "http:")], 2, /--redis takes/);
    await redis();
    await expectFailure(["worker", url.replace("secret", "wrong")], 1, /WRONGPASS/);
  });
});

it("refuses a search of another version", () => {
  const own = identityOf({});
  expect(whyIncompatible(own, own)).toBeUndefined();
  expect(whyIncompatible(own, { ...own, version: "9.0.0" })).toMatch(
    /version .* the search has 9\.0\.0/,
  );
});
