import { existsSync, readdirSync } from 'node:fs'
import { join, posix } from 'node:path'
import { plainText } from '../../model/files/text-file.ts'
import type { CodePlace } from '../../model/annotations/origins.ts'
import { readContent } from '../../project/system/text-files.ts'
import { listFiles } from '../../project/git/renames.ts'
import { SCRIPT_FILE, loadScript, spanOf, type Script, type Span } from './parsed-scripts.ts'
import type { Path } from './babel.ts'

/** Matches tests, stories and type declarations. They put no component on a page, so usage searches skip them. */
const NON_APP_FILE = /(^|\/)(__(tests|mocks)__|e2e|cypress)\/|\.(test|spec|stories|cy|d)\.\w+$/

/** A cached view of the files in a checkout or worktree. Each file is read once: open a new view after a change. */
export class Codebase {
  readonly root: string
  /** The project's file paths. Git-ignored files are left out, so generated code is never reported as an origin. */
  readonly files: ReadonlySet<string>
  readonly #known = new Map<string, unknown>()

  constructor(root: string, files: string[]) {
    this.root = root
    this.files = new Set(files.filter((it) => !/(^|\/)node_modules\//.test(it)))
  }

  /** Memoizes `compute` under `key` for as long as this view of the project's files exists. */
  cached<Value>(key: string, compute: () => Value): Value {
    if (!this.#known.has(key)) this.#known.set(key, compute())
    return this.#known.get(key) as Value
  }

  /** Returns a file's text with `\n` line endings, or '' if the path is not a text file of the project. */
  text(file: string): string {
    return this.cached(`text ${file}`, () =>
      this.files.has(file) ? plainText(readContent(this.root, file) ?? null) : '',
    )
  }

  textAt({ file, start, end }: Span): string {
    return this.text(file).slice(start, end)
  }

  script(file: string): Script | null {
    return this.cached(`script ${file}`, () =>
      SCRIPT_FILE.test(file) && this.text(file) ? loadScript(file, this.text(file)) : null,
    )
  }

  filesMatching(name: RegExp): string[] {
    return this.cached(`files ${name}`, () =>
      [...this.files].filter((it) => name.test(it) && !NON_APP_FILE.test(it)),
    )
  }

  /** Returns the app's scripts whose source contains `text`. Other scripts are not parsed. */
  scriptsContaining(text: string): Script[] {
    return this.filesMatching(SCRIPT_FILE).flatMap(
      (file) => (this.text(file).includes(text) && this.script(file)) || [],
    )
  }

  /** Returns all the string literals of the app's scripts whose source contains `text`. */
  stringsOfScriptsContaining(text: string): Script['strings'] {
    return this.scriptsContaining(text).flatMap(({ strings }) => strings)
  }

  /** Returns the folder of a file's nearest `package.json`, with a trailing slash, or '' for the project root. */
  packageOf(file: string): string {
    const folder = posix.dirname(file)
    if (folder === '.') return ''
    return this.files.has(`${folder}/package.json`) ? `${folder}/` : this.packageOf(folder)
  }

  placeOf(at: Path | Span): CodePlace {
    const { file, start } = 'node' in at ? spanOf(at) : at
    const lines = this.text(file).slice(0, start).split('\n')
    const columnNumber = (lines.at(-1)?.length ?? 0) + 1
    return { filePath: file, lineNumber: lines.length, columnNumber }
  }

  /** Formats a source position as `src/App.tsx:12`, for use in messages. */
  formatLine(at: Path | Span): string {
    const { filePath, lineNumber } = this.placeOf(at)
    return `${filePath}:${lineNumber}`
  }
}

function walkFiles(root: string, folder: string): string[] {
  return readdirSync(join(root, folder), { withFileTypes: true })
    .filter(({ name }) => !/^(\.|(node_modules|dist|build)$)/.test(name))
    .flatMap((it) =>
      it.isDirectory() ? walkFiles(root, `${folder}${it.name}/`) : folder + it.name,
    )
}

export async function openCodebase(root: string): Promise<Codebase> {
  const files = existsSync(join(root, '.git')) ? await listFiles(root) : walkFiles(root, '')
  return new Codebase(root, files)
}
