/** Matches ids and classes that look hand-written. Generated ones change between page loads. */
export const STABLE_NAME = /^(?!(css|sc|jsx|mui|rc)[-_])[a-z][a-z_-]*\d{0,2}$/i

function ownSelector(element: Element): string | undefined {
  if (element.localName === 'body' || element.localName === 'html') return element.localName
  if (STABLE_NAME.test(element.id)) return `#${element.id}`
  const testId = element.getAttribute('data-testid')
  return testId && /^[\w-]{1,80}$/.test(testId) ? `[data-testid="${testId}"]` : undefined
}

/** Returns a selector step that distinguishes an element from its siblings. */
function selectorStepFor(element: Element): string {
  const tag = CSS.escape(element.localName)
  const name = [...element.classList].find((it) => STABLE_NAME.test(it))
  const step = name ? `${tag}.${name}` : tag
  let position = 0
  let count = 0
  let isAmbiguous = false
  for (let it = element.parentNode?.firstElementChild; it; it = it.nextElementSibling) {
    if (it.localName !== element.localName) continue
    count += 1
    if (it === element) position = count
    else isAmbiguous ||= !name || it.classList.contains(name)
    if (position && isAmbiguous) break
  }
  return isAmbiguous ? `${tag}:nth-of-type(${position})` : step
}

/** Returns a short CSS selector whose first match in the element's document or shadow root is that element. */
export function selectorFor(element: Element): string {
  const root = element.getRootNode() as ParentNode
  const steps: string[] = []
  let landmark = ''
  for (let step: Element | null = element; step && !landmark; step = step.parentElement) {
    const own = ownSelector(step)
    if (own && root.querySelector(own) === step) landmark = own
    else steps.unshift(selectorStepFor(step))
  }
  for (let length = 2; length < steps.length; length *= 2) {
    const short = `${landmark} ${steps.slice(-length).join(' > ')}`.trim()
    const found = root.querySelectorAll(short)
    if (found.length === 1 && found[0] === element) return short
  }
  return [landmark, ...steps].filter(Boolean).join(' > ')
}
