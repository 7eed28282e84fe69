# One form to start from. `pilcrow dev` runs it against the sandbox, and `pilcrow check` tries your changes.

application:
  locale: en
  timeZone: Europe/Vienna

connections:
  connection:
    # The defaults are the sandbox's. For your own ELO, set the three variables, and keep the password out of this file.
    - id: archive
      type: ELO
      url: ${ELO_URL:http://127.0.0.1:9090/ix-Sandbox/ix}
      username: ${ELO_USER:pilcrow}
      password: ${ELO_PASSWORD:sandbox}

forms:
  form:
    - id: newExpense
      # Who may submit it. Your application states the user, as user.json does. Without a role, anyone may.
      role: USER
      onSubmit:
        type: ELO
        connection: archive
        # CREATE makes a folder. UPDATE and DELETE act on whichever object the field "key" names, so always fence them.
        mode: CREATE
        # The fence: the form files only inside this folder, whatever is submitted.
        within: '¶Finance¶Expenses'
        # ¶ separates folders, as in ELO. Missing ones are created.
        path: '¶Finance¶Expenses¶{{YEAR}}¶{{substring RECEIPT_DATE 5 7}}'
        folderName: '{{SUBJECT}} ({{VENDOR}})'
        # The masks of the folder and of its files. sandbox.yml defines them for the sandbox.
        mask: EXPENSE
        fileMask: RECEIPT
        # Computed values. No submitted field can set a PORTRAIT_USER_ variable.
        fieldProcessor:
          - field: YEAR
            value: '{{substring RECEIPT_DATE 0 4}}'
          - field: EMPLOYEE
            value: '{{PORTRAIT_USER_NAME}}'
        # A text that the mask has no line for goes into a map.
        maps:
          - domain: formdata
            type: blob
            fieldProcessor:
              - field: NOTE
                value: '{{note}}'
      # Only these fields are taken. Each goes into the mask's line of the same name.
      dialog:
        pages:
          - fields:
              - { name: SUBJECT, type: Textbox, options: { required: true } }
              - { name: VENDOR, type: Textbox, options: { required: true } }
              - { name: AMOUNT, type: Number }
              - { name: RECEIPT_DATE, type: DatePicker, options: { required: true } }
              - { name: note, type: Textbox }
              - { name: receipts, type: File, options: { maxCount: 10, maxSize: 25 MB } }
