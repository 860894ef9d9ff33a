import { rmSync, symlinkSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { AGENT_PACKAGES } from './paths.ts'
import type { Sandbox } from './sandbox.ts'

const PINNED_CLAUDE = join(AGENT_PACKAGES, '@anthropic-ai', 'claude-code', 'bin', 'claude.exe')

export type Turn = { prompt: string; toolResults: string[]; tools: string[] }

export const callTool = (name: string, input: object) => ({
  toolCalls: [{ name, arguments: JSON.stringify(input) }],
})

/** Puts the pinned Claude Code on the sandbox's PATH, with a scripted model on loopback behind it. */
export async function installClaude(
  sandbox: Sandbox,
  answer: (turn: Turn) => object | Promise<object>,
) {
  const { LLMock } = createRequire(join(AGENT_PACKAGES, 'index.js'))('@copilotkit/aimock')
  const model = new LLMock({ port: 0, host: '127.0.0.1' })
  model.addFixture({
    match: { predicate: () => true },
    response: ({ messages, tools = [] }) => {
      const from = (role: string) =>
        messages
          .filter((message) => message.role === role)
          .map(({ content }) => (typeof content === 'string' ? content : JSON.stringify(content)))
      return answer({
        prompt: from('user').join('\n'),
        toolResults: from('tool'),
        tools: tools.map((tool) => tool.function.name),
      })
    },
  })
  await model.start()
  rmSync(join(sandbox.bin, 'claude'), { force: true })
  symlinkSync(PINNED_CLAUDE, join(sandbox.bin, 'claude'))
  Object.assign(sandbox.env, {
    ANTHROPIC_BASE_URL: model.url,
    ANTHROPIC_API_KEY: 'made-up-key',
    CLAUDE_CODE_MAX_RETRIES: '0',
    CLAUDE_CODE_DISABLE_NONESSENTIAL_TRAFFIC: '1',
    DISABLE_AUTOUPDATER: '1',
    DISABLE_TELEMETRY: '1',
  })
  return { stop: (): Promise<void> => model.stop() }
}

/** The turns of a model that reads a file, edits it and reports. */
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
