def test_a_language_is_kept_and_reaches_the_reports_sentences(office):
    viewer = office.visitor("viewer")
    viewer.get("/records?lang=ru")
    page = viewer.get("/").text
    assert ('<html lang="ru">' in page, "Выйти" in page, "adult dogs" in page) == (True, True, False)


def test_a_question_about_a_file_is_asked_in_the_readers_language(office):
    uploader = office.visitor("uploader")
    preview = uploader.drop("register.csv", "Month,Total so far\n2025-01,1071\n2025-02,1144\n2025-03,1212\n")
    page = uploader.get(preview, params={"lang": "ru"}).text
    assert ("нарастающий итог" in page, "running total" in page) == (True, False)
