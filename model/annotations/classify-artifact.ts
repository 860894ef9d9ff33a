import type { Annotation } from './annotation.ts'
import type { Artifact } from '../enums.ts'

const DOCUMENTS = new Map<string, Artifact>([
  ['requirements.md', 'requirements'],
  ['design.md', 'design'],
  ['design-decisions.md', 'design'],
])

const CODE_EXTENSIONS = new Set(
  `js jsx mjs cjs ts tsx mts cts vue svelte astro mdx html htm css scss sass less styl pcss
   py rb php go rs java kt kts scala swift m mm c h cc cpp hpp cs fs dart ex exs erl elm clj cljs
   hs ml lua pl r zig sh bash zsh ps1 sql graphql gql prisma`.split(/\s+/),
)

export type ClassifyFile = (path: string) => Artifact

export function classifyFile(path: string): Artifact {
  const name = path.toLowerCase().replace(/^.*[\\/]/, '')
  const extension = /\.([^.]+)$/.exec(name)?.[1] ?? ''
  return DOCUMENTS.get(name) ?? (CODE_EXTENSIONS.has(extension) ? 'code' : 'general')
}

type Subject = Pick<Annotation, 'targets' | 'page' | 'file'> & { artifact?: Artifact | undefined }

/** Decides whether a note is about requirements, design, code or something general. The user's own choice wins. */
export function classify(
  { artifact, file, targets, page }: Subject,
  ofFile = classifyFile,
): Artifact {
  if (artifact) return artifact
  if (file) return ofFile(file.path)
  return targets.length > 0 || page ? 'code' : 'general'
}
