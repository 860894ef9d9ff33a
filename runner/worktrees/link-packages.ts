import * as fs from 'node:fs'
import { dirname, isAbsolute, join, relative, resolve, sep } from 'node:path'
import { setImmediate } from 'node:timers/promises'
import type { Config } from '../../model/config/config.ts'
import { debugError } from '../../model/debug.ts'
import { tryLstat } from '../../project/system/text-files.ts'

/** Dot folders in `node_modules` that hold importable code. The others are caches or package manager metadata. */
const LINKED_DOT_FOLDERS = new Set(['.prisma'])

/** The dot folder in which pnpm keeps the packages that its links point to. */
const PNPM_STORE = '.pnpm'

type Roots = { checkout: string; worktree: string } & Pick<Config['worktree'], 'packages'>

/** Chooses where a symlink in a worktree's `node_modules` points: to the worktree's own copy of a package, if any. */
function linkTargetOf(
  entry: string,
  isLink: boolean,
  { checkout, worktree, packages }: Roots,
): string {
  if (!isLink || !fs.existsSync(entry)) return entry
  const real = fs.realpathSync.native(entry)
  const path = relative(checkout, real)
  const parts = path.split(sep)
  if (isAbsolute(path) || parts[0] === '..') return real
  const hasCopy = parts.includes('node_modules')
    ? packages === 'copy'
    : fs.existsSync(join(worktree, path))
  return hasCopy ? join(worktree, path) : real
}

/** Clones a folder where the file system can, and renames it into place, so that a crash leaves no half package. */
function copyPackage(from: string, to: string): void {
  const draft = join(dirname(to), '.pinloop-copy')
  fs.rmSync(draft, { recursive: true, force: true })
  fs.cpSync(from, draft, {
    recursive: true,
    verbatimSymlinks: true,
    mode: fs.constants.COPYFILE_FICLONE,
  })
  fs.renameSync(draft, to)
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
      // pnpm's shims can point into `node_modules/.pnpm`, which only the checkout has, unless packages are copied.
      const script = fs.readFileSync(source, 'latin1')
      const root = roots.packages === 'copy' ? roots.worktree : roots.checkout
      const store = Buffer.from(join(root, 'node_modules', PNPM_STORE)).toString('latin1')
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
    const isCopied = roots.packages === 'copy' && entry.isDirectory()
    const holdsCode = LINKED_DOT_FOLDERS.has(name) || (isCopied && name === PNPM_STORE)
    if (entry.isFile() || (name.startsWith('.') && !holdsCode)) continue
    if (name.startsWith('@')) linkFolder(source, link, roots)
    else if (tryLstat(link)) continue
    else if (isCopied) copyPackage(source, link)
    else fs.symlinkSync(linkTargetOf(source, entry.isSymbolicLink(), roots), link, 'junction')
  }
}

/**
 * Creates real `node_modules` folders in the worktree with a link to or a copy of each package, so that caches and new
 * packages written there never reach the checkout. Existing ones are left as they are.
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

/** Whether anything at a path was written in a span of time. Adding or removing a file changes its folder's time. */
function wasWritten(path: string, since: number, until: number): boolean {
  const found = tryLstat(path)
  if (found && found.mtimeMs >= since && found.mtimeMs <= until) return true
  const names = found?.isDirectory() ? fs.readdirSync(path) : []
  return names.some((name) => wasWritten(`${path}${sep}${name}`, since, until))
}

/** Returns the real folders of the user's packages that are linked from a worktree and were written after `since`. */
export async function listWrittenPackages(
  worktree: string,
  folders: string[],
  since: number,
): Promise<string[]> {
  const [written, until] = [new Set<string>(), Date.now() + 1]
  const entries = folders.map((folder) => join(worktree, folder))
  for (const entry of entries) {
    try {
      const real = fs.realpathSync.native(entry)
      if (real === entry && /(node_modules|[\\/]@[^\\/]+)$/.test(entry))
        entries.push(...fs.readdirSync(entry).map((name) => join(entry, name)))
      else if (!real.startsWith(worktree + sep) && wasWritten(real, since, until)) written.add(real)
    } catch (error) {
      // A link can dangle, and a package manager can remove a folder during the search.
      debugError(error)
    }
    // A dev server may share this process, so let it answer between packages.
    await setImmediate()
  }
  return [...written]
}
