import * as fs from 'node:fs'
import { dirname, isAbsolute, join, relative, resolve, sep } from 'node:path'
import { tryLstat } from '../../project/system/text-files.ts'

/** Dot folders in `node_modules` that hold importable code. The others are caches or package manager metadata. */
const LINKED_DOT_FOLDERS = new Set(['.prisma'])

type Roots = { checkout: string; worktree: string }

/** Returns a package link's target: the worktree's copy for a workspace package, otherwise the installed package. */
function linkTargetOf(entry: string, isLink: boolean, { checkout, worktree }: Roots): string {
  if (!isLink || !fs.existsSync(entry)) return entry
  const real = fs.realpathSync.native(entry)
  const path = relative(checkout, real)
  const parts = path.split(sep)
  const isWorkspace = !isAbsolute(path) && parts[0] !== '..' && !parts.includes('node_modules')
  return isWorkspace && fs.existsSync(join(worktree, path)) ? join(worktree, path) : real
}

/** Copies `node_modules/.bin`. Its entries find their packages by relative path, so they are copied, not linked. */
function copyBinFolder(from: string, to: string, roots: Roots): void {
  fs.mkdirSync(to, { recursive: true })
  for (const entry of fs.readdirSync(from, { withFileTypes: true })) {
    const [source, copy] = [join(from, entry.name), join(to, entry.name)]
    if (tryLstat(copy)) continue
    if (entry.isSymbolicLink()) {
      const target = fs.readlinkSync(source)
      const isThere = fs.existsSync(resolve(dirname(copy), target))
      fs.symlinkSync(isThere ? target : resolve(from, target), copy)
    } else if (entry.isFile()) {
      // pnpm's shims can point into `node_modules/.pnpm`, which exists only in the checkout.
      const script = fs.readFileSync(source, 'latin1')
      const store = Buffer.from(join(roots.checkout, 'node_modules', '.pnpm')).toString('latin1')
      const moved = script.replace(
        /(\$basedir|%~dp0)[\\/](\.\.[\\/])+(node_modules[\\/])?\.pnpm/g,
        () => store,
      )
      fs.writeFileSync(copy, moved, { encoding: 'latin1', mode: 0o755 })
    }
  }
}

function linkFolder(from: string, to: string, roots: Roots): void {
  fs.mkdirSync(to, { recursive: true })
  for (const entry of fs.readdirSync(from, { withFileTypes: true })) {
    const { name } = entry
    const [source, link] = [join(from, name), join(to, name)]
    if (entry.isFile() || (name.startsWith('.') && !LINKED_DOT_FOLDERS.has(name))) continue
    if (name.startsWith('@')) linkFolder(source, link, roots)
    else if (!tryLstat(link))
      fs.symlinkSync(linkTargetOf(source, entry.isSymbolicLink(), roots), link, 'junction')
  }
}

/**
 * Creates real `node_modules` folders in the worktree with one link per package, so that caches and new packages
 * written there never reach the checkout. Existing links are left as they are.
 */
export function linkPackages(roots: Roots, folders: string[]): void {
  const present = folders.filter((folder) => fs.existsSync(join(roots.worktree, dirname(folder))))
  for (const folder of present)
    linkFolder(join(roots.checkout, folder), join(roots.worktree, folder), roots)
  for (const commands of present.map((folder) => join(folder, '.bin'))) {
    if (fs.existsSync(join(roots.checkout, commands)))
      copyBinFolder(join(roots.checkout, commands), join(roots.worktree, commands), roots)
  }
}
