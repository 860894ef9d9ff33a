import { randomUUID } from 'node:crypto'
import { writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import type { AgentSettings } from '../../../model/config/agent.ts'
import { ACCESS } from '../../../model/task.ts'
import type { Driver } from '../agent.ts'
import type { Identity } from '../refusal.ts'
import { listSecretFiles } from '../secrets.ts'
import { acpDriver } from './driver.ts'

// An agent decides for itself what it asks permission for. These are told to ask, or have no such tool.

/** In a tool's arguments as JSON. A search for `process.env` or a look at `.env.example` does not match. */
const NAMES_ENV_FILE = '["/*]\\.env(?!\\.(example|sample|template))'

function geminiRule(tools: string[], decision: string, priority: number): string {
  return `[[rule]]\ntoolName = ${JSON.stringify(tools)}\ndecision = "${decision}"\npriority = ${priority}\n`
}

export function geminiDriver(
  executable: string,
  { model }: AgentSettings,
  identity: Identity,
): Driver {
  return acpDriver(identity, async ({ role }, { scratch }) => {
    const access = ACCESS[role]
    const reading = ['read_file', 'list_directory', 'glob', 'grep_search']
    const rules = [
      geminiRule(['*'], 'deny', 990),
      access === 'none' ? '' : geminiRule(reading, 'allow', 995),
      `${geminiRule(reading, 'deny', 999)}argsPattern = '${NAMES_ENV_FILE}'\n`,
      access === 'edit' ? geminiRule(['replace', 'write_file'], 'ask_user', 999) : '',
    ]
    const policy = join(scratch, 'policy.toml')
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

export function openCodeDriver(
  executable: string,
  { model }: AgentSettings,
  identity: Identity,
): Driver {
  return acpDriver(identity, async ({ role }, { worktree }) => {
    const access = ACCESS[role]
    // Its search follows links and obeys no rule for `read`.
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
    // An agent's own permissions come after the user's, and so win.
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
        // It opens a port beside stdio.
        OPENCODE_SERVER_PASSWORD: randomUUID(),
      },
      model,
    }
  })
}
