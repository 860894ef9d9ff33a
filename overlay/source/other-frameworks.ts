import { preactResolver, solidResolver, svelteResolver, vueResolver } from 'element-source'
import type { Source } from '../../model/source.ts'

export async function framesOf(element: Element): Promise<Source[]> {
  for (const resolver of [svelteResolver, vueResolver, preactResolver, solidResolver]) {
    const frames = await resolver.resolveStack(element)
    // Svelte's compiler records each element's exact position. The other frameworks provide only a file or a guess.
    const exact = resolver === svelteResolver && '__svelte_meta' in element
    if (frames.length > 0) return frames.map((frame) => ({ ...frame, exact }))
  }
  return []
}
