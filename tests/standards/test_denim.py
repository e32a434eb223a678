import pytest
from pytest import approx

from tests.support.workbooks import GRID_2024, keys, run, scores, table

CRITERIA = "时间覆盖 | 地区覆盖 | 技术覆盖 | 完整性 | 一致性 | 再现性 | 数据来源 | 信息的不确定性"
BEST = "全部 | 全部 | 1年 | 同一地区 | 相同技术 | 95% | 一致 | ≥95% | 初级数据 | 确定"


def mill(rating="", period="2024年", scraps="回丝 | t | 2 | 处理方式=回收"):
    yarn = "纯棉纱 | t | 103 | 产品碳足迹=4000 | 运输方式=铁路 | 运输距离=100"
    yarn += "\n靛蓝染料 | kg | 0\n浆料 | kg | 0\n水 | t | 0"
    return run(
        "牛仔布",
        table("原材料获取", period, materials=yarn),
        table(
            "生产制造阶段", period, energy="电 | kWh | 200000\n外购蒸汽 | GJ | 1000", wastes=scraps
        ),
        scores(f"{BEST}\n{rating}", CRITERIA),
        填报口径="核算期总量",
        核算期产量="100吨",
    )


def test_materials_are_inside_the_boundary():
    result = mill()
    assert result.stages["raw_materials"] == approx(1.03 * 4000 + 1.03 * 100 * 0.01)
    assert result.stages["production"] == approx(2000 * GRID_2024 + 1100)
    assert result.conforms


@pytest.mark.parametrize(
    ("rating", "grade", "meets"),
    [
        ("", "良好", True),
        ("全部 | 电 | | 不同地区", "一般", True),
        ("全部 | 电 | | | | 0.8", "一般", True),
        ("全部 | 电 | | | | | | 79", "较差", True),
        ("全部 | 电 | | | | | | | 次级数据", "较差", True),
        ("全部 | 电 | | | | 49%", None, False),
        ("全部 | 电 | 6个月", None, False),
        ("全部 | 电 | 半年", None, False),
        ("全部 | 电 | 2年", "良好", True),
    ],
)
def test_the_product_has_its_worst_sources_row_of_table_2(rating, grade, meets):
    quality = mill(rating).quality
    assert (quality.grade and quality.grade.zh, quality.meets) == (grade, meets)
    assert (quality.score, quality.lowest) == (None, None)


def test_under_a_year_of_data_has_no_grade_and_is_said_once():
    result = mill(period="2024年1月—6月")
    assert (result.quality.grade, result.quality.meets, result.conforms) == (None, False, False)
    assert set(keys(result)) == {"period_short"}


def test_recovered_scraps_are_removals_only_with_the_users_factor_and_never_netted():
    credited = mill(scraps="回丝 | t | 2 | 处理方式=回收 | 排放因子=1500")
    assert "removals" not in mill().beside
    assert credited.beside["removals"] == approx(2 * 1500 / 100)
    assert credited.footprint == approx(mill().footprint)
