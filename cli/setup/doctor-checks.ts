import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { messageOf, PinloopError } from '../../model/error.ts'
import { plainText } from '../../model/files/text-file.ts'
import { plural } from '../../model/printing.ts'
import { chooseAgent } from '../../runner/agents/supported/choose-agent.ts'
import { findProgram } from '../../project/system/find-program.ts'
import { git } from '../../project/git/git.ts'
import { requireRepository } from '../../project/git/repository.ts'
import { findBrowser } from '../../runner/proof/browser.ts'
import { loadConfig, loadConfigOrDefaults } from '../../project/config-file.ts'
import type { Layout } from '../../project/system/layout.ts'
import { openProject } from '../../project/project.ts'
import { STORE_FILE } from '../../project/state/state-folder.ts'
import { readContent } from '../../project/system/text-files.ts'
import { pullChanges } from '../../server/operations/changes.ts'
import { createRemoteClient } from '../../server/remote/client.ts'
import { findApp, findPackage } from './find-app.ts'
import { checkTranscriber } from './transcriber-check.ts'
import { hasPlugin } from './vite-config.ts'

/**
 * One check of `pinloop doctor`. It returns a description on success. On failure it throws an error whose first
 * sentence is the problem, and whose other sentences are the remedy.
 */
type Check = (layout: Layout) => string | Promise<string | { detail: string; remedy: string }>

type CheckResult = { name: string; ok: boolean; detail: string; remedy: string | null }

function fail(message: string): never {
  throw new PinloopError('not-ready', message)
}

const CHECKS: Record<string, Check> = {
  node() {
    const [major = 0, minor = 0] = process.versions.node.split('.').map(Number)
    const isRecent = major > 20 || (major === 20 && minor >= 19)
    if (!isRecent) fail(`This is Node ${process.version}. Install 20.19 or later.`)
    return process.version
  },

  async git(layout) {
    await requireRepository(layout)
    return git(layout.root, ['--version'])
  },

  async vite(layout) {
    const { version } =
      findPackage((await findApp(layout)).folder, 'vite') ??
      fail("Vite is not installed. Install the project's packages.")
    if (!/^[678]\./.test(version)) fail(`This is Vite ${version}. Install Vite 6, 7 or 8.`)
    return version
  },

  async plugin(layout) {
    const { folder, config } = await findApp(layout)
    if (!config || !hasPlugin(plainText(readContent(layout.root, config) ?? null)))
      fail(`${config ?? 'The Vite config'} does not have the plugin. Add it with: pinloop init`)
    if (!findPackage(folder, 'pinloop'))
      fail('The app cannot import pinloop. Add it as a dev dependency.')
    return `in ${config}`
  },

  config(layout) {
    loadConfig(layout)
    return 'valid'
  },

  async agent(layout) {
    const { agent } = loadConfigOrDefaults(layout)
    const { name } = await chooseAgent(agent, layout.root)
    const own = [agent, ...Object.values(agent.roles)].flatMap(
      (it) => (it.command ?? it.acp)?.[0] ?? [],
    )
    const missing = own.find((program) => !findProgram(program, layout.root))
    if (missing) fail(`There is no program "${missing}". Check "agent" in pinloop.config.json.`)
    return (agent.command ?? agent.acp)?.join(' ') ?? `${name}; its login is not checked`
  },

  browser(layout) {
    const { proof } = loadConfigOrDefaults(layout)
    return proof.browser === false ? 'none, as configured' : findBrowser(proof, layout.root)
  },

  transcriber: checkTranscriber,

  async remote(layout) {
    const { remote } = loadConfigOrDefaults(layout)
    if (!remote) return 'none'
    await createRemoteClient(layout, remote)(pullChanges, { after: Number.MAX_SAFE_INTEGER })
    return remote.url
  },

  async store(layout) {
    if (!existsSync(join(layout.stateDir, STORE_FILE))) return 'none yet; the first note makes it'
    const project = await openProject(layout)
    try {
      await project.store.checkIntegrity()
      return plural(await project.store.countAnnotations(), 'annotation')
    } finally {
      await project.close()
    }
  },
}

export async function runChecks(layout: Layout): Promise<CheckResult[]> {
  const results: CheckResult[] = []
  for (const [name, check] of Object.entries(CHECKS)) {
    try {
      const found = await check(layout)
      const outcome = typeof found === 'string' ? { detail: found.trim(), remedy: null } : found
      results.push({ name, ok: true, ...outcome })
    } catch (error) {
      const [detail = '', ...rest] = messageOf(error).split(/(?<=\.) (?=[A-Z])/)
      const remedy = rest.join(' ') || 'Fix that, and run this again.'
      results.push({ name, ok: false, detail, remedy })
    }
  }
  return results
}
