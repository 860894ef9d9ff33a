import type { LucideIcon } from 'lucide-react'
import {
  useState,
  type ButtonHTMLAttributes,
  type CSSProperties,
  type KeyboardEvent,
  type ReactNode,
  type SyntheticEvent,
} from 'react'
import type { Box } from '../../model/annotations/gesture.ts'

type ButtonProps = Omit<ButtonHTMLAttributes<HTMLButtonElement>, 'onClick'> & {
  /** If the handler returns a promise, the button ignores presses until the promise settles. */
  onPress: () => unknown
  icon?: LucideIcon
  /** The accessible name and tooltip of a button that shows only an icon. */
  label?: string
}

export function Button(props: ButtonProps): ReactNode {
  const { onPress, icon: Icon, label, children, className, ...rest } = props
  const [busy, setBusy] = useState(false)
  function press(): void {
    const result = busy ? undefined : onPress()
    if (!(result instanceof Promise)) return
    setBusy(true)
    void result.finally(() => setBusy(false))
  }
  return (
    <button
      type="button"
      className={className ?? (label && 'icon')}
      aria-label={label}
      title={label}
      aria-busy={busy}
      onClick={press}
      {...rest}
    >
      {Icon && <Icon />}
      {children}
    </button>
  )
}

type SelectProps<Value> = {
  label: string
  value: Value
  options: (readonly [Value, string])[]
  onChange: (value: Value) => unknown
}

export function Select<Value extends string>(props: SelectProps<Value>): ReactNode {
  const { label, value, options, onChange } = props
  return (
    <select
      aria-label={label}
      value={value}
      onChange={({ currentTarget: select }) => {
        const chosen = select.value as Value
        // Reset the select to the `value` prop, since no re-render does so if `onChange` leaves the prop unchanged.
        select.value = value
        onChange(chosen)
      }}
    >
      {options.map(([option, text]) => (
        <option key={option} value={option}>
          {text}
        </option>
      ))}
    </select>
  )
}

/** Returns props that make Escape close this element, instead of going back a step in the element picker. */
export function closesOnEscape(close: () => void): object {
  return {
    'data-own-escape': '',
    onKeyDown(event: KeyboardEvent) {
      if (event.key !== 'Escape' || event.nativeEvent.isComposing) return
      event.preventDefault()
      event.stopPropagation()
      close()
    },
  }
}

export const boxStyle = ({ x, y, width, height }: Box): CSSProperties => ({
  translate: `${x}px ${y}px`,
  width: `${width}px`,
  height: `${height}px`,
})

/** An `onMouseDown` handler that leaves focus in the app, so that its shortcuts still work and its menus stay open. */
export const keepFocus = (event: SyntheticEvent): void => event.preventDefault()

type ButtonBarProps = { label: string; className: string; children: ReactNode }

/** A group of buttons that leave focus in the app when they are pressed. */
export function ButtonBar({ label, ...rest }: ButtonBarProps): ReactNode {
  return <div role="toolbar" aria-label={label} tabIndex={-1} onMouseDown={keepFocus} {...rest} />
}
