import { once } from 'node:events'
import { mkdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import { packageSet } from './package-sets.ts'
import type { Sandbox } from './sandbox.ts'

export type Turn = { prompt: string; toolResults: string[]; tools: string[]; model: string }

export const callTool = (name: string, input: object) => ({
  toolCalls: [{ name, arguments: JSON.stringify(input) }],
})

const inWords = (result: object) => ({
  content: `Here it is.\n\`\`\`json\n${JSON.stringify(result)}\n\`\`\``,
})

/**
 * For each pinned agent: how to point it at a model server, and the tool calls that write a file and
 * report a result.
 */
export const AGENTS = {
  claude: {
    program: '@anthropic-ai/claude-code/bin/claude.exe',
    setUp: (url: string) => ({
      env: {
        ANTHROPIC_BASE_URL: url,
        ANTHROPIC_API_KEY: 'made-up-key',
        CLAUDE_CODE_MAX_RETRIES: '0',
        CLAUDE_CODE_DISABLE_NONESSENTIAL_TRAFFIC: '1',
        DISABLE_AUTOUPDATER: '1',
        DISABLE_TELEMETRY: '1',
      },
    }),
    model: 'scripted',
    write: (path, content) => callTool('Write', { file_path: path, content }),
    command: (command) => callTool('Bash', { command }),
    read: (path) => callTool('Read', { file_path: path }),
    search: (pattern, path) =>
      callTool('Grep', { pattern, path, glob: '*', output_mode: 'content' }),
    report: (result) => callTool('StructuredOutput', result),
  },
  codex: {
    program: '@openai/codex/bin/codex.js',
    setUp: (url: string) => ({
      env: { MADE_UP_KEY: 'made-up-key' },
      files: {
        '.codex/config.toml': `model_provider = "scripted"
check_for_update_on_startup = false
analytics.enabled = false
feedback.enabled = false
[model_providers.scripted]
name = "Scripted"
base_url = "${url}/v1"
wire_api = "responses"
env_key = "MADE_UP_KEY"
request_max_retries = 0
stream_max_retries = 0
`,
      },
    }),
    model: 'scripted',
    write: (path, content) => AGENTS.codex.command(`printf %s '${content}' > '${path}'`),
    command: (cmd) => callTool('exec_command', { cmd, login: false }),
    report: (result) => ({ content: JSON.stringify({ followUps: null, ...result }) }),
  },
  gemini: {
    program: '@google/gemini-cli/bundle/gemini.js',
    setUp: (url: string) => ({
      env: {
        GOOGLE_GEMINI_BASE_URL: url,
        GEMINI_API_KEY: 'made-up-key',
        GEMINI_CLI_NO_RELAUNCH: '1',
      },
      files: {
        '.gemini/settings.json': JSON.stringify({
          general: { maxAttempts: 1, enableAutoUpdate: false },
          privacy: { usageStatisticsEnabled: false },
          security: { auth: { selectedType: 'gemini-api-key' } },
        }),
      },
    }),
    model: 'scripted',
    write: (path, content) => callTool('write_file', { file_path: path, content }),
    command: (command) => callTool('run_shell_command', { command }),
    read: (path) => callTool('read_file', { file_path: path }),
    search: (pattern, path) =>
      callTool('grep_search', { pattern, dir_path: path, include_pattern: '*' }),
    report: inWords,
  },
  opencode: {
    program: 'opencode-linux-x64-baseline/bin/opencode',
    setUp: (url: string) => ({
      env: { OPENCODE_DISABLE_MODELS_FETCH: '1', OPENCODE_DISABLE_AUTOUPDATE: '1' },
      files: {
        '.config/opencode/opencode.json': JSON.stringify({
          permission: { bash: 'allow', edit: 'allow' },
          enabled_providers: ['local'],
          provider: {
            local: {
              npm: '@ai-sdk/openai-compatible',
              options: { baseURL: `${url}/v1`, apiKey: 'made-up-key' },
              models: {
                other: {},
                scripted: { modalities: { input: ['text', 'image'], output: ['text'] } },
              },
            },
          },
        }),
      },
    }),
    model: 'local/scripted',
    write: (path, content) => callTool('write', { filePath: path, content }),
    command: (command) => callTool('bash', { command, description: 'Run it' }),
    read: (path) => callTool('read', { filePath: path }),
    search: (pattern, path) => callTool('grep', { pattern, path, include: '*' }),
    report: inWords,
  },
}

function turnOf({ messages, tools = [], model }): Turn {
  const from = (role: string) =>
    messages
      .filter((message) => message.role === role)
      .map(({ content }) => (typeof content === 'string' ? content : JSON.stringify(content)))
  return {
    prompt: from('user').join('\n'),
    toolResults: from('tool'),
    tools: tools.map((tool) => tool.function.name),
    model,
  }
}

/**
 * Starts a proxy in front of the model server that records each raw request. It is also the agent's HTTP proxy,
 * and refuses every other destination, so that nothing can leave the machine.
 */
async function startGate(modelUrl: string) {
  const requests: string[] = []
  const waiting = new Set()
  const gate = createServer((request, response) => {
    if (!request.url!.startsWith('/')) return void response.writeHead(403).end()
    waiting.add(response)
    const gone = new AbortController()
    response.on('close', () => waiting.delete(response) && gone.abort())
    const forward = async () => {
      const body = Buffer.concat(await request.toArray()).toString()
      requests.push(body)
      const answer = await fetch(modelUrl + request.url, {
        method: request.method,
        headers: { 'content-type': 'application/json' },
        body: body || undefined,
        signal: gone.signal,
      })
      const text = await answer.text()
      const type = answer.headers.get('content-type')!
      response.writeHead(answer.status, { 'content-type': type, 'retry-after-ms': '1' })
      response.end(text)
    }
    forward().catch(() => response.destroy())
  })
  gate.on('connect', (_, socket) => socket.on('error', () => {}).end('HTTP/1.1 403 No\r\n\r\n'))
  await once(gate.listen(0, '127.0.0.1'), 'listening')
  const url = `http://127.0.0.1:${(gate.address() as { port: number }).port}`
  return { url, requests, waiting, close: () => gate.close().closeAllConnections() }
}

function putOnPath(name: keyof typeof AGENTS, { bin }: Sandbox) {
  rmSync(join(bin, name), { force: true })
  symlinkSync(join(packageSet('agents'), 'node_modules', AGENTS[name].program), join(bin, name))
}

/** Puts a pinned agent on the sandbox's PATH, with a scripted model on loopback behind it. */
export async function installAgent(
  name: keyof typeof AGENTS,
  sandbox: Sandbox,
  answer: (turn: Turn) => object | Promise<object>,
) {
  const { LLMock } = createRequire(join(packageSet('agents'), 'package.json'))('@copilotkit/aimock')
  const model = new LLMock({ port: 0, host: '127.0.0.1' })
  let release
  // The model server cannot stop while a response is pending, so `release` answers any that are.
  const stopping = new Promise((resolve) => (release = () => resolve({ content: '' })))
  model.addFixture({
    match: { predicate: () => true },
    response: (request) => Promise.race([answer(turnOf(request)), stopping]),
  })
  await model.start()
  const { url, requests, waiting, close } = await startGate(model.url)
  const { env, files = {} } = AGENTS[name].setUp(url) as { env: object; files?: object }
  putOnPath(name, sandbox)
  Object.assign(sandbox.env, env, { HTTP_PROXY: url, HTTPS_PROXY: url, NO_PROXY: '127.0.0.1' })
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(sandbox.env.HOME, path)), { recursive: true })
    writeFileSync(join(sandbox.env.HOME, path), content)
  }
  return {
    requests,
    /** The unanswered requests whose client is still connected. */
    waiting,
    stop: async () => {
      release()
      close()
      const stopped = model.stop()
      // After an aborted request, `fetch` opens a spare connection that would delay the server's shutdown.
      model.serverInstance.server.closeAllConnections()
      await stopped
    },
  }
}

/** Scripts the model's turns for Claude Code: read a file, edit it, and report the result. */
export function editTurns(
  { toolResults }: Turn,
  file: string,
  from: string,
  to: string,
  summary: string,
) {
  return (
    [
      callTool('Read', { file_path: file }),
      callTool('Edit', { file_path: file, old_string: from, new_string: to }),
      callTool('StructuredOutput', { outcome: 'done', summary }),
    ][toolResults.length] ?? { content: summary }
  )
}
