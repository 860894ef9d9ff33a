import MarkdownIt from 'markdown-it'

/** Raw HTML in a document is escaped. Images render as links, since loading one would contact another server. */
const markdown = new MarkdownIt({ html: false }).disable('image')

markdown.core.ruler.push('places', ({ tokens }) => {
  for (const token of tokens) {
    if (token.map && token.type !== 'inline') token.attrSet('data-line', String(token.map[0] + 1))
    for (const child of token.children ?? []) {
      if (child.type === 'link_open') child.attrs?.push(['target', '_blank'], ['rel', 'noreferrer'])
      if (child.type === 'text' && child === token.children?.[0])
        child.content = child.content.replace(/^\[ \] /, '☐ ').replace(/^\[x\] /i, '☑ ')
    }
  }
})

/** Renders Markdown as HTML. Each block gets a `data-line` attribute with the source line on which it starts. */
export const renderMarkdown = (text: string): string => markdown.render(text)
