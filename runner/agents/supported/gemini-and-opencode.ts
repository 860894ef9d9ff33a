import { randomUUID } from 'node:crypto'
import { writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { ACCESS } from '../../../model/runs/task.ts'
import type { DriverFactory } from '../agent.ts'
import { listSecretFiles } from '../secret-files.ts'
import { acpDriver } from '../acp/driver.ts'

// An agent that speaks the Agent Client Protocol decides which tool calls need permission. So Gemini CLI and OpenCode
// are configured here to ask before each edit, and every tool that is not a file tool is denied.

/** Matches a `.env` file name in a tool call's JSON arguments, but not `process.env` or `.env.example`. */
const ENV_FILE_PATTERN = '["/*]\\.env(?!\\.(example|sample|template))'

function geminiRule(tools: string[], decision: string, priority: number): string {
  return `[[rule]]\ntoolName = ${JSON.stringify(tools)}\ndecision = "${decision}"\npriority = ${priority}\n`
}

export const geminiDriver: DriverFactory = (executable, { model }, identity) => {
  return acpDriver(identity, async ({ role }, { tempFolder }) => {
    const access = ACCESS[role]
    const reading = ['read_file', 'list_directory', 'glob', 'grep_search']
    const rules = [
      geminiRule(['*'], 'deny', 990),
      access === 'none' ? '' : geminiRule(reading, 'allow', 995),
      `${geminiRule(reading, 'deny', 999)}argsPattern = '${ENV_FILE_PATTERN}'\n`,
      access === 'edit' ? geminiRule(['replace', 'write_file'], 'ask_user', 999) : '',
    ]
    const policy = join(tempFolder, 'policy.toml')
    await writeFile(policy, rules.join('\n'))
    return {
      command: [
        [executable, '--acp', '--approval-mode=default', `--policy=${policy}`],
        ['--extensions=none', '--allowed-mcp-server-names=none'],
        model ? [`--model=${model}`] : [],
      ].flat(),
    }
  })
}

export const openCodeDriver: DriverFactory = (executable, { model }, identity) => {
  return acpDriver(identity, async ({ role }, { worktree }) => {
    const access = ACCESS[role]
    // OpenCode's grep follows symlinks and ignores the `read` rules, so it is denied if the worktree has `.env` files.
    const hasSecrets = (await listSecretFiles(worktree)).length > 0
    const permission = {
      '*': 'deny',
      ...(access !== 'none' && {
        read: { '*': 'allow', '*.env': 'deny', '*.env.*': 'deny' },
        glob: 'allow',
        grep: hasSecrets ? 'deny' : 'allow',
        list: 'allow',
      }),
      ...(access === 'edit' && { edit: 'ask' }),
    }
    // OpenCode applies an agent profile's permissions after the user's global ones, so this profile overrides them.
    const config = {
      agent: { pinloop: { mode: 'primary', permission } },
      default_agent: 'pinloop',
      formatter: false,
      lsp: false,
      share: 'disabled',
      snapshot: false,
    }
    return {
      command: [executable, 'acp', '--pure'],
      env: {
        OPENCODE_CONFIG_CONTENT: JSON.stringify(config),
        // OpenCode also opens an HTTP port. A random password keeps other local programs out of it.
        OPENCODE_SERVER_PASSWORD: randomUUID(),
      },
      model,
    }
  })
}
