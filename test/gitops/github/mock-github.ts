import { createHash } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { strToU8, zipSync } from "fflate";

export const REPOSITORY = "acme/billing";
const BOT = { login: "github-actions[bot]", type: "Bot" };
const MOST_PER_PAGE = 100;

class Reply extends Error {
  constructor(status, message, headers = {}) {
    super(message);
    Object.assign(this, { status, headers });
  }
}

const found = (value) => value ?? fail(404, "Not Found");
function fail(status, message, headers = {}) {
  throw new Reply(status, message, headers);
}

/**
 * The part of GitHub's REST API that the workflows use, after its documentation for version 2026-03-10. It
 * checks each request against the permissions in its token, which is the JSON of a job's `permissions`.
 */
export class MockGitHub {
  pulls = [];
  issues = [];
  comments = [];
  reviews = [];
  runs = [];
  artifacts = [];
  statuses = [];
  /** Git's blobs, trees and commits, by their hash. A tree maps whole paths to blobs. */
  objects = new Map();
  branches = {};
  /** Replies given in place of the next requests' own, as `[method, status, message, headers]`. */
  faults = [];
  mayCreatePulls = true;
  /** How many more times a merge's commit is found to have no pull request. */
  linkLag = 0;
  requests = [];
  storageHeaders = [];
  private seconds = 0;
  private lastId = 0;

  static async start(files) {
    const mock = new MockGitHub();
    mock.branches.main = mock.commit(undefined, files);
    mock.servers = [
      createServer((request, response) => void mock.answer(request, response)),
      createServer(({ url, headers }, response) => {
        mock.storageHeaders.push(headers);
        response.end(mock.artifacts.find(({ id }) => `/${id}` === url).zip);
      }),
    ];
    await Promise.all(mock.servers.map((server) => once(server.listen(0, "127.0.0.1"), "listening")));
    [mock.url, mock.storageUrl] = mock.servers.map((server) => `http://127.0.0.1:${server.address().port}`);
    return mock;
  }

  close() {
    for (const server of this.servers) server.close().closeAllConnections();
  }

  /** Each call is a second later than the last. */
  now() {
    return new Date(Date.UTC(2026, 11, 1, 9, 0, ++this.seconds)).toISOString().replace(".000", "");
  }

  store(object) {
    const sha = createHash("sha1").update(JSON.stringify(object)).digest("hex");
    this.objects.set(sha, object);
    return sha;
  }

  treeOf(ref) {
    return this.objects.get(found(this.objects.get(this.branches[ref] ?? ref)).tree.sha);
  }

  fileAt(ref, path) {
    const blob = this.objects.get(this.treeOf(ref)[path]);
    return blob && Buffer.from(blob, "base64");
  }

  commit(parent, files = {}, name = "dev") {
    const blobs = Object.entries(files).map(([path, content]) => [path, this.store(btoa(content))]);
    const tree = this.store({ ...(parent && this.treeOf(parent)), ...Object.fromEntries(blobs) });
    return this.store({
      tree: { sha: tree },
      author: { name, date: this.now() },
      parents: [{ sha: parent }],
    });
  }

  openPull({ files, ref = `change-${this.lastId}`, repository = REPOSITORY, ...rest } = {}) {
    const number = ++this.lastId;
    this.branches[ref] ??= this.commit(this.branches.main, files);
    const { branches } = this;
    const pull = {
      ...{ number, state: "open", merged_at: null, user: { login: "dev" }, base: { ref: "main" } },
      html_url: `https://github.test/${REPOSITORY}/pull/${number}`,
      get head() {
        return { ref, sha: branches[ref], repo: { full_name: repository } };
      },
      ...rest,
    };
    this.pulls.push(pull);
    return pull;
  }

  push({ head }, files = {}, name = "dev") {
    this.branches[head.ref] = this.commit(head.sha, files, name);
  }

  /** A squash or a rebase: main's new commit is not the pull request's. Returns the push event. */
  merge(pull) {
    const before = this.branches.main;
    const after = this.store({
      ...this.objects.get(pull.head.sha),
      parents: [{ sha: before }],
      at: this.now(),
    });
    Object.assign(pull, { state: "closed", merged_at: this.now() });
    Object.defineProperty(pull, "introduced", { value: after });
    this.branches.main = after;
    return { before, after };
  }

  addRun(workflow, parts, artifacts = {}) {
    const run = {
      ...{
        id: ++this.lastId,
        run_number: this.lastId,
        run_attempt: 1,
        workflow,
        workflow_id: workflow.length,
      },
      ...{ status: "completed", conclusion: "success", head_branch: "main" },
      ...{ head_repository: { full_name: REPOSITORY }, ...parts },
    };
    this.runs.push(run);
    for (const [name, files] of Object.entries(artifacts)) this.upload(run, name, files);
    return run;
  }

  /** As with `overwrite: true`: the artifact of that name is deleted, and the new one has a new id. */
  upload(run, name, files) {
    const zip = zipSync(
      Object.fromEntries(Object.entries(files).map(([file, content]) => [file, strToU8(content)])),
    );
    this.artifacts = this.artifacts.filter((one) => one.run !== run.id || one.name !== name);
    this.artifacts.push({ id: ++this.lastId, run: run.id, name, expired: false, zip });
  }

  review({ number, head }, login, state = "APPROVED", commit_id = head.sha) {
    const review = { number, user: { login }, state, commit_id };
    this.reviews.push(state === "PENDING" ? review : Object.assign(review, { submitted_at: this.now() }));
    return review;
  }

  comment(number, body, user = BOT) {
    if (body.length > 65_536) fail(422, "Validation Failed");
    const [id, at] = [++this.lastId, this.now()];
    const html_url = `https://github.test/${REPOSITORY}/issues/${number}#issuecomment-${id}`;
    this.comments.push({ id, number, body, user, html_url, created_at: at, updated_at: at });
    return this.comments.at(-1);
  }

  pull(number) {
    return found(this.pulls.find((one) => one.number === Number(number)));
  }

  /** Each is a method and a path, the permissions of which one is needed, and a handler. */
  private routes = [
    [
      "GET /pulls",
      "pull-requests",
      ({ state, base, head }) =>
        this.pulls.filter(
          (one) => one.state === state && one.base.ref === base && (!head || head === `acme:${one.head.ref}`),
        ),
    ],
    ["GET /pulls/(\\d+)", "pull-requests contents", (_, number) => this.pull(number)],
    [
      "POST /pulls",
      "pull-requests",
      ({ head, base, ...rest }) => {
        if (!this.mayCreatePulls)
          fail(403, "GitHub Actions is not permitted to create or approve pull requests.");
        const isDuplicate = this.pulls.some((one) => one.state === "open" && one.head.ref === head);
        if (isDuplicate || !this.branches[head] || base !== "main") fail(422, "Validation Failed");
        return this.openPull({ ...rest, ref: head, user: BOT });
      },
    ],
    ["PATCH /pulls/(\\d+)", "pull-requests", (body, number) => Object.assign(this.pull(number), body)],
    [
      "GET /pulls/(\\d+)/reviews",
      "pull-requests",
      (_, number) => this.reviews.filter((one) => one.number === +number),
    ],
    [
      "GET /commits/(\\w+)/pulls",
      "pull-requests",
      (_, sha) => (this.linkLag-- > 0 ? [] : this.pulls.filter(({ introduced }) => introduced === sha)),
    ],
    [
      "GET /issues",
      "issues",
      ({ state, creator }) =>
        [...this.pulls.map((one) => ({ title: "", ...one, pull_request: {} })), ...this.issues].filter(
          (one) => one.state === state && one.user.login === creator,
        ),
    ],
    [
      "POST /issues",
      "issues",
      (body) => {
        const number = ++this.lastId;
        this.issues.push({
          ...body,
          number,
          state: "open",
          user: BOT,
          html_url: `https://github.test/issues/${number}`,
        });
        return this.issues.at(-1);
      },
    ],
    [
      "PATCH /issues/(\\d+)",
      "issues",
      (body, number) => Object.assign(found(this.issues.find((one) => one.number === +number)), body),
    ],
    [
      "GET /issues/(\\d+)/comments",
      "issues pull-requests",
      (_, number) => this.comments.filter((one) => one.number === +number),
    ],
    [
      "POST /issues/(\\d+)/comments",
      "issues pull-requests",
      ({ body }, number) => this.comment(+number, body),
    ],
    [
      "POST /statuses/(\\w+)",
      "statuses",
      (status, sha) => {
        if (status.description.length > 140) fail(422, "Validation Failed");
        this.statuses.push({ ...status, sha });
        return status;
      },
    ],
    [
      "GET /actions/workflows/([\\w.]+)/runs",
      "actions",
      ({ event, head_sha, branch, status }, workflow) => ({
        workflow_runs: this.runs
          .filter((run) => run.workflow === workflow || run.workflow_id === +workflow)
          .filter((run) => (!event || run.event === event) && (!head_sha || run.head_sha === head_sha))
          .filter((run) => (!branch || run.head_branch === branch) && (!status || run.conclusion === status))
          .reverse(),
      }),
    ],
    ["GET /actions/runs/(\\d+)", "actions", (_, id) => found(this.runs.find((run) => run.id === +id))],
    [
      "GET /actions/runs/(\\d+)/artifacts",
      "actions",
      (_, id) => ({
        artifacts: this.artifacts.filter(({ run }) => run === +id).map(({ zip, ...listed }) => listed),
      }),
    ],
    [
      "GET /actions/artifacts/(\\d+)/zip",
      "actions",
      (_, id) =>
        found(this.artifacts.find((one) => one.id === +id)).expired
          ? fail(410, "Artifact has expired")
          : fail(302, "", { Location: `${this.storageUrl}/${id}` }),
    ],
    [
      "GET /contents/(.+)",
      "contents",
      ({ ref }, path) => ({
        encoding: "base64",
        content: found(this.fileAt(ref, path)).toString("base64").replace(/.{60}/g, "$&\n"),
      }),
    ],
    ["GET /git/commits/(\\w+)", "contents", (_, sha) => found(this.objects.get(sha))],
    [
      "POST /git/blobs",
      "contents",
      ({ content, encoding }) => ({
        sha: this.store(Buffer.from(content, encoding).toString("base64")),
      }),
    ],
    [
      "POST /git/trees",
      "contents",
      ({ base_tree, tree }) => ({
        sha: this.store({
          ...this.objects.get(base_tree),
          ...Object.fromEntries(tree.map(({ path, sha }) => [path, sha])),
        }),
      }),
    ],
    [
      "POST /git/commits",
      "contents",
      ({ tree, parents }) => ({
        sha: this.store({
          tree: { sha: tree },
          author: { name: BOT.login, date: this.now() },
          parents: parents.map((sha) => ({ sha })),
        }),
      }),
    ],
    [
      "GET /git/ref/heads/(.+)",
      "contents",
      (_, branch) => ({ object: { sha: found(this.branches[branch]) } }),
    ],
    [
      "POST /git/refs",
      "contents",
      ({ ref, sha }) => {
        const branch = ref.replace("refs/heads/", "");
        if (this.branches[branch]) fail(422, "Reference already exists");
        return { object: { sha: (this.branches[branch] = sha) } };
      },
    ],
    [
      "PATCH /git/refs/heads/(.+)",
      "contents",
      ({ sha, force }, branch) => {
        if (!force || !this.branches[branch]) fail(422, "Reference cannot be updated");
        return { object: { sha: (this.branches[branch] = sha) } };
      },
    ],
  ];

  private handle({ method, url, headers }, body) {
    const { pathname, searchParams } = new URL(url, this.url);
    const line = `${method} ${pathname.replace(`/repos/${REPOSITORY}`, "")}`;
    this.requests.push(line);
    if (this.faults[0]?.[0] === method) fail(...this.faults.shift().slice(1));
    if (!headers["user-agent"]) fail(403, "Please make sure your request has a User-Agent header");
    const [pattern, scopes, handler] = found(this.routes.find(([one]) => new RegExp(`^${one}$`).test(line)));
    const granted = JSON.parse(headers.authorization.replace("Bearer ", ""));
    const enough = method === "GET" ? ["read", "write"] : ["write"];
    if (!scopes.split(" ").some((scope) => enough.includes(granted[scope])))
      fail(403, "Resource not accessible by integration");
    const query = Object.fromEntries(searchParams);
    const result = handler(
      method === "GET" ? query : JSON.parse(body),
      ...new RegExp(`^${pattern}$`).exec(line).slice(1),
    );
    if (!Array.isArray(result)) return { result };
    const [size, page] = [Math.min(Number(query.per_page ?? 30), MOST_PER_PAGE), Number(query.page ?? 1)];
    searchParams.set("page", String(page + 1));
    const Link = `<${this.url}${pathname}?${searchParams}>; rel="next"`;
    return {
      result: result.slice((page - 1) * size, page * size),
      headers: result.length > page * size && { Link },
    };
  }

  private async answer(request, response) {
    const body = await text(request);
    const common = { "Content-Type": "application/json", "X-GitHub-Request-Id": "AB12:CD34" };
    try {
      const { result, headers } = this.handle(request, body);
      response
        .writeHead(request.method === "POST" ? 201 : 200, { ...common, ...headers })
        .end(JSON.stringify(result));
    } catch ({ status = 500, message, headers }) {
      response.writeHead(status, { ...common, ...headers }).end(JSON.stringify({ message }));
    }
  }
}
