import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { join, posix } from 'node:path'
import { encodingProblem } from '../../model/text-encoding.ts'
import { messageOf } from '../../model/error.ts'
import { withFormatOf, plainText, type FileChange } from '../../model/files/text-file.ts'
import { toProjectPath, type Layout } from '../../project/system/layout.ts'
import { packageRoot } from '../../project/system/package-root.ts'
import { readContent, tryLstat } from '../../project/system/text-files.ts'
import { findApp, findPackage } from './find-app.ts'
import type { CodingAgent } from './coding-agents.ts'
import { PLUGIN_LINES, withPlugin } from './vite-config.ts'

/** Lines that the user must add by hand, because `pinloop init` cannot edit the file safely. */
export type ManualStep = { path: string | null; reason: string; lines: string }

type SetUpPlan = { changes: FileChange[]; manual: ManualStep[]; remarks: string[] }

/**
 * Returns the command that starts the MCP server. It prefers `node`, because on Windows `npx` is a script that some
 * agents cannot start. `--no` stops `npx` from downloading a package.
 */
function mcpCommand(layout: Layout, home = ''): string[] {
  if (home.length < layout.root.length) return ['npx', '--no', 'pinloop', 'mcp']
  const script = posix.join(toProjectPath(layout, home), 'node_modules/pinloop/dist/node/cli.js')
  return ['node', script, 'mcp']
}

/** Computes the changes that `pinloop init` would make, without writing anything. */
export async function planSetUp(layout: Layout, agents: CodingAgent[]): Promise<SetUpPlan> {
  const { root } = layout
  const plan: SetUpPlan = { changes: [], manual: [], remarks: [] }

  function edit(path: string, lines: string, change: (text: string) => string | null): void {
    const before = readContent(root, path)
    const isReadable =
      before !== undefined &&
      !tryLstat(join(root, path))?.isDirectory() &&
      !(before && encodingProblem(before, path))
    const text = isReadable ? change(plainText(before)) : null
    if (before === undefined || text === null) {
      const reason = isReadable
        ? 'Its form is not one that can be edited safely.'
        : 'It is a link, or not plain text.'
      plan.manual.push({ path, reason, lines })
    } else if (text !== plainText(before)) {
      plan.changes.push({ path, before, after: withFormatOf(before, text) })
    }
  }

  const app = await findApp(layout).catch(messageOf)
  if (typeof app === 'string') {
    plan.manual.push({ path: null, reason: app.split(/(?<=\.) /)[0] ?? app, lines: PLUGIN_LINES })
  } else {
    const path = app.config ?? toProjectPath(layout, join(app.folder, 'vite.config.mjs'))
    edit(path, PLUGIN_LINES, (text) => withPlugin(app.config ? text : 'export default {}\n'))
  }

  const home = findPackage(typeof app === 'string' ? layout.start : app.folder, 'pinloop')?.home
  if (!home)
    plan.remarks.push('Pinloop is not installed in this project yet. Add it as a dev dependency.')
  for (const { files, entry } of agents) {
    const { lines, addTo } = entry(mcpCommand(layout, home))
    edit(files.find((it) => existsSync(join(root, it))) ?? files[0], lines, addTo)
  }

  const source = join(packageRoot, 'skills')
  for (const folder of new Set(agents.map(({ skills }) => skills))) {
    for (const name of readdirSync(source)) {
      const path = `${folder}/${name}/SKILL.md`
      const skill = readFileSync(join(source, name, 'SKILL.md'), 'utf8')
      if (!existsSync(join(root, path)))
        edit(path, `Copy it from node_modules/pinloop/skills/${name}/.`, () => skill)
      else if (plainText(readContent(root, path) ?? null) !== skill && readContent(root, path))
        plan.remarks.push(
          `${path} differs from this version's, and stays. To renew it, delete it first.`,
        )
    }
  }
  return plan
}
