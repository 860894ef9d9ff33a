import hljs from 'highlight.js/lib/core'
import css from 'highlight.js/lib/languages/css'
import json from 'highlight.js/lib/languages/json'
import typescript from 'highlight.js/lib/languages/typescript'
import xml from 'highlight.js/lib/languages/xml'
import type { Row } from './patch-rows.ts'

const MAX_LINE_LENGTH = 1000

for (const [name, language] of Object.entries({ css, json, typescript, xml }))
  hljs.registerLanguage(name, language)

const LANGUAGES: [RegExp, string][] = [
  [/\.[cm]?[jt]sx?$/, 'typescript'],
  [/\.(s?css|less)$/, 'css'],
  [/\.json$/, 'json'],
  [/\.(html?|svg|vue|svelte|astro)$/, 'xml'],
]

type Span = { text: string; kind: string; differs: boolean }

function tokenClassesOf(text: string, language: string): string[] {
  const template = document.createElement('template')
  template.innerHTML = hljs.highlight(text, { language, ignoreIllegals: true }).value
  const walker = document.createTreeWalker(template.content, NodeFilter.SHOW_TEXT)
  const kinds: string[] = []
  for (let node = walker.nextNode(); node; node = walker.nextNode())
    kinds.push(
      ...Array<string>(node.nodeValue?.length ?? 0).fill(node.parentElement?.classList[0] ?? ''),
    )
  return kinds
}

/** Splits a diff line into highlighted spans. Their text comes from the line, never from the highlighter's HTML. */
export function highlightLine(path: string, parts: Row['parts']): Span[] {
  const text = parts.map((part) => part.text).join('')
  const named = LANGUAGES.find(([pattern]) => pattern.test(path))?.[1]
  const language = named === 'typescript' && /^\s*<[\w/>]/.test(text) ? 'xml' : named
  const kinds = language && text.length <= MAX_LINE_LENGTH ? tokenClassesOf(text, language) : []
  const spans: Span[] = []
  let at = 0
  for (const { text: own, differs } of parts) {
    for (const unit of own.split('')) {
      const [kind = '', last] = [kinds[at++], spans.at(-1)]
      if (last?.kind === kind && last.differs === differs) last.text += unit
      else spans.push({ text: unit, kind, differs })
    }
  }
  return spans
}
