import picomatch from 'picomatch/posix.js'
import { classifyFile, type ClassifyFile } from '../annotations/classify-artifact.ts'
import type { Config } from './config.ts'
import { ARTIFACTS } from '../enums.ts'

/**
 * Returns a test for whether a path matches any glob, ignoring letter case and Unicode normalisation. As in
 * `.gitignore`, a glob with no slash matches in any folder.
 */
export function matcherOf(globs: string[]): (path: string) => boolean {
  const anchored = globs.map((glob) => {
    const plain = glob.normalize().replaceAll('\\', '/').replace(/\/$/, '/**')
    return plain.includes('/') ? plain.replace(/^\.?\//, '') : `**/${plain}`
  })
  const matches = anchored.map((glob) => picomatch(glob, { dot: true, nocase: true }))
  return (path) => matches.some((it) => it(path.normalize()))
}

/** Returns a function that classes a file as requirements, design, code or general: by `globs`, else by its name. */
export function classifierOf(globs: Config['artifacts']): ClassifyFile {
  const rules = ARTIFACTS.map((artifact) => ({ artifact, matches: matcherOf(globs[artifact]) }))
  return (path) => rules.find(({ matches }) => matches(path))?.artifact ?? classifyFile(path)
}
